"""The figures of the management strategy evaluation."""

from itertools import cycle

from matplotlib.ticker import MaxNLocator

from catchbook.analyses.mse.performance import WORST_RISK, last_term
from catchbook.figures.axes import standing_lines
from catchbook.figures.colours import PALETTE, RED
from catchbook.figures.style import Chart, legend, panels, short, small_multiples
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, Display, symbol


def trade_offs(results: StockResults) -> Chart | None:
    if not results.has_closed_loop:
        return None
    table = results.table("closed_loop/performance")
    design = results.analysis("closed_loop")
    unit = results.base.summary["units"]["biomass"]
    display = Display.for_size(table.query("statistic == 'mean_catch'")["value"].max(), unit)
    operating_models = table.groupby("operating_model", sort=False)
    term = last_term(table)
    risk_label = f"{term}-term risk"
    figure, axes = small_multiples(
        len(operating_models), risk_label.capitalize(), display.heading("Mean catch"), sharey=True
    )
    figure.set_figheight(figure.get_figheight() + 0.9)
    for (operating_model, rows), panel in zip(operating_models, axes, strict=True):
        styles = zip(
            rows.groupby("procedure", sort=False), cycle(PALETTE), cycle("os^DvP*"), strict=False
        )
        for (name, procedure_rows), colour, marker in styles:
            scores = procedure_rows.set_index("statistic")
            risk, catch = scores.loc[[WORST_RISK + term, "mean_catch"]].itertuples()
            panel.errorbar(
                risk.value,
                catch.value * display.factor,
                xerr=risk.se,
                yerr=catch.se * display.factor,
                fmt=marker,
                color=colour,
                ms=5,
                lw=0.8,
                label=short(str(name)),
                clip_on=False,
            )
        panel.axvline(design["risk"], color=RED, linestyle=":", label="Accepted risk")
        panel.xaxis.set_major_formatter(lambda risk, _: f"{100 * risk:g}%")
        panel.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        panel.set_title(short(str(operating_model), 28))
    axes[0].set_xlim(left=0)
    legend(figure, axes[0])
    return Chart(
        figure,
        f"Simulated catch against {risk_label} in each operating model: the probability of being "
        "below the limit in that term's worst year. Up and to the left is better. Bars are one "
        "Monte Carlo error.",
        f"Mean catch against {risk_label}, by procedure.",
    )


def closed_loop(results: StockResults) -> Chart | None:
    if not results.has_closed_loop:
        return None
    table = results.table("closed_loop/trajectories")
    unit = results.base.summary["units"]["biomass"]
    display = Display.for_size(table.query("quantity == 'catch'")["median"].max(), unit)
    status = results.status_quantity
    status_display = results.display(status)
    procedures = table.groupby("procedure", sort=False)
    height = min(0.8 + 1.2 * len(procedures), 8.4)
    figure, axes = panels(len(procedures), 2, height, sharex=True, sharey="col")
    for (name, rows), left, right in zip(procedures, axes[::2], axes[1::2], strict=True):
        operating_models = zip(
            rows.groupby("operating_model", sort=False), cycle(PALETTE), strict=False
        )
        for number, ((operating_model, trajectories), colour) in enumerate(operating_models):
            for panel, quantity, factor in (
                (left, status, status_display.factor),
                (right, "catch", display.factor),
            ):
                path = trajectories[trajectories["quantity"] == quantity].set_index("year")
                path = path[["median", "lower", "upper"]] * factor
                if quantity == status:
                    path.index += 1  # it is the stock after that year's catch
                panel.plot(path["median"], color=colour, label=short(str(operating_model), 28))
                if not number:
                    panel.fill_between(
                        path.index, path["lower"], path["upper"], color=colour, alpha=0.15, lw=0
                    )
        left.set(title=short(str(name)), ylabel=status_display.heading(LABELS[status], "\n"))
        right.set_ylabel(display.heading("Catch", "\n"))
    for panel in axes[::2]:
        standing_lines(panel, results)
    axes[0].set_ylim(bottom=0)
    axes[1].set_ylim(bottom=0)
    for panel in axes[-2:]:
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        panel.set_xlabel("Year")
    legend(figure, axes[0], columns=5)
    return Chart(
        figure,
        f"Simulated {symbol(status)} and catch: medians in each operating model, and the central "
        "90% of the first.",
        f"{LABELS[status]} and catch by year, management procedure and operating model.",
    )
