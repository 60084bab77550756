"""Figures of uncertainty and projections. Each is None where its analysis was not run."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from catchbook.figures.axes import status_lines
from catchbook.figures.bridge import bridge
from catchbook.figures.closed_loop import closed_loop, trade_offs
from catchbook.figures.colours import BLUE, GREY, INK, ORANGE, PALETTE, SKY
from catchbook.figures.style import Chart, legend, panels, short, small_multiples
from catchbook.results.stock import StockResults
from catchbook.wording import input_label, number, symbol


def posterior(results: StockResults) -> Chart | None:
    if not results.has("posterior"):
        return None
    draws = results.table("posterior/draws")
    sampled = results.table("posterior/estimates")
    status = results.status_quantity
    usual = ("r0", "kappa", "q", "linf", "mk")
    names = [name for name in usual if name in set(sampled["quantity"])]
    names = names or [name for name in sampled["quantity"] if name != status][:3]
    names += [status] * (status in set(sampled["quantity"]))
    if not names:
        return None
    figure, axes = panels(2, len(names), 3.8, height_ratios=[3, 2])
    estimates = results.base.estimates.drop_duplicates("quantity").set_index("quantity")
    for name, top, bottom in zip(names, axes, axes[len(names) :], strict=False):
        display = results.display(name)
        fit = estimates.loc[name]
        values = draws[name] * display.factor
        mode = fit["value"] * display.factor
        span = min(values.quantile(0.001), 0.9 * mode), max(values.quantile(0.995), 1.1 * mode)
        top.hist(values, 30, span, density=True, color=SKY, label="Posterior")
        top.axvline(mode, color=INK, linewidth=1, label="Base fit")
        if np.isfinite(sd := fit["prior_log_sd"]):
            x = np.linspace(*span, 200)
            z = np.log(x / display.factor / fit["prior_median"]) / sd
            top.plot(
                x, np.exp(-(z**2) / 2) / (x * sd * np.sqrt(2 * np.pi)), color=ORANGE, label="Prior"
            )
        top.set(title=display.heading(symbol(name)), yticks=[])
        if name == status:
            status_lines(top, results.settings["status"], vertical=True)
        top.xaxis.set_major_locator(MaxNLocator(4))
        for chain, own in values.groupby(draws["chain"]):
            bottom.plot(
                own.to_numpy(), color=PALETTE[chain % len(PALETTE)], linewidth=0.3, alpha=0.7
            )
        bottom.set_xlabel("Draw")
    axes[0].set_ylabel("Density")
    legend(figure, *axes, columns=5)
    median = f"The median {symbol(status)} is {number(draws[status].median())}."
    caption = f"Priors and posteriors (above), and each chain's trace (below). {median}"
    return Chart(
        figure, caption + results.reliability_note, f"Priors, posteriors and traces. {median}"
    )


def ensemble(results: StockResults) -> Chart | None:
    if not results.has("ensemble") or not (influence := results.analysis("ensemble")["influence"]):
        return None
    members = results.table("ensemble/members").query("converged")
    columns = min(len(influence), 4)
    rows = -(-len(influence) // columns)
    figure, axes = panels(rows, columns, 0.4 + 2.1 * rows, sharey=True)
    ranked = sorted(influence, key=lambda name: -abs(influence[name]))
    for name, panel in zip(ranked, axes, strict=False):
        panel.plot(
            members[name], members["depletion"], "o", color=BLUE, alpha=0.6, ms=3, label="Member"
        )
        panel.plot(1, results.base.summary["depletion"], "D", color=ORANGE, ms=5, label="Base fit")
        panel.set(
            xlabel=f"Factor on {short(input_label(name), 16)}",
            title=f"Effect {number(influence[name], 2)}",
        )
        panel.xaxis.set_major_locator(MaxNLocator(3))
    for panel in axes[: len(ranked)]:
        status_lines(panel, results.settings["status"])
    for unused in axes[len(ranked) :]:
        unused.set_visible(False)
    axes[0].set_ylabel("Final depletion")
    legend(figure, axes[0])
    driver = f"The strongest is {input_label(ranked[0])}."
    return Chart(
        figure,
        "Final depletion against each input. An effect is the change in log depletion for "
        "one standard deviation of the input, the others held, in standard deviations.",
        "Final depletion against each life-history input.",
        driver,
    )


def projections(results: StockResults) -> Chart | None:
    if (table := results.decision_table) is None:
        return None
    options = table.groupby("option", sort=False)
    figure, axes = small_multiples(len(options), "Year", "Depletion", sharey=True)
    past = results.table("advice/series").query("quantity == 'depletion'").tail(10)
    for (label, own), panel in zip(options, axes, strict=False):
        panel.fill_between(past["year"], past["lower"], past["upper"], color=GREY, alpha=0.25, lw=0)
        panel.plot(past["year"], past["median"], color=INK, label="Estimated")
        years = own["year"] + 1
        panel.fill_between(
            years, own["depletion_lower"], own["depletion_upper"], color=BLUE, alpha=0.2, lw=0
        )
        panel.plot(years, own["depletion"], "o-", color=BLUE, ms=2, label="Projected")
        panel.set_title(short(str(label), 26))
        panel.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    for panel in axes:
        status_lines(panel, results.settings["status"])
    legend(figure, axes[0])
    final = options["depletion"].last()
    spread = (
        f"By {table['year'].max() + 1} the median ranges from {number(final.min())} to "
        f"{number(final.max())}."
    )
    caption = f"Depletion under each option: medians and {results.level} intervals. {spread}"
    caption = results.illustration_note + caption
    return Chart(figure, caption, f"Projected depletion by option. {spread}")


FIGURES = (posterior, ensemble, projections, bridge, trade_offs, closed_loop)
