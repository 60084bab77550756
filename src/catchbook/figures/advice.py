"""Figures of uncertainty and projections. Each is None where its analysis was not run."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from catchbook.figures.axes import standing_lines, status_lines
from catchbook.figures.bridge import bridge
from catchbook.figures.closed_loop import closed_loop, trade_offs
from catchbook.figures.colours import BLUE, GREY, INK, ORANGE, PALETTE, SKY
from catchbook.figures.standard_graphs import scenarios
from catchbook.figures.style import Chart, legend, panels, short, small_multiples
from catchbook.results.stock import StockResults
from catchbook.wording import input_label, number, symbol


def posterior(results: StockResults) -> Chart | None:
    if not results.has("posterior"):
        return None
    draws = results.table("posterior/draws")
    sampled = results.table("posterior/estimates")
    status = results.status_quantity
    if not (names := _quantities_to_draw(list(sampled["quantity"]), status)):
        return None
    figure, axes = panels(2, len(names), 3.8, height_ratios=[3, 2])
    estimates = results.base.estimates.drop_duplicates("quantity").set_index("quantity")
    for name, top, bottom in zip(names, axes, axes[len(names) :], strict=False):
        display = results.display(name)
        values = draws[name] * display.factor
        _prior_and_posterior(top, values, estimates.loc[name], display.factor)
        top.set(title=display.heading(symbol(name)), yticks=[])
        if name == status:
            standing_lines(top, results, vertical=True)
        top.xaxis.set_major_locator(MaxNLocator(4))
        for chain, trace in values.groupby(draws["chain"]):
            colour = PALETTE[chain % len(PALETTE)]
            bottom.plot(trace.to_numpy(), color=colour, linewidth=0.3, alpha=0.7)
        bottom.set_xlabel("Draw")
    axes[0].set_ylabel("Density")
    legend(figure, *axes, columns=5)
    median = (
        f"The median {symbol(status)} is {results.display(status).amount(draws[status].median())}."
    )
    caption = f"Priors and posteriors (above), and each chain's trace (below). {median}"
    return Chart(
        figure, caption + results.reliability_note, f"Priors, posteriors and traces. {median}"
    )


def _quantities_to_draw(sampled: list[str], status: str) -> list[str]:
    """The usual leading parameters, or else a model's first three, and then the status."""
    names: list[str] = [name for name in ("r0", "kappa", "q", "linf", "mk") if name in sampled]
    names = names or [name for name in sampled if name != status][:3]
    return [*names, status] if status in sampled else names


def _prior_and_posterior(panel: Axes, draws: pd.Series, estimate: pd.Series, factor: float) -> None:
    """`draws` are in the displayed unit, and `factor` takes the base fit's `estimate` to it."""
    mode = estimate["value"] * factor
    low = min(draws.quantile(0.001), 0.9 * mode)
    high = max(draws.quantile(0.995), 1.1 * mode)
    panel.hist(draws, bins=30, range=(low, high), density=True, color=SKY, label="Posterior")
    panel.axvline(mode, color=INK, linewidth=1, label="Base fit")
    if np.isfinite(log_sd := estimate["prior_log_sd"]):
        values = np.linspace(low, high, 200)
        z = np.log(values / factor / estimate["prior_median"]) / log_sd
        density = np.exp(-(z**2) / 2) / (values * log_sd * np.sqrt(2 * np.pi))
        panel.plot(values, density, color=ORANGE, label="Prior")


def ensemble(results: StockResults) -> Chart | None:
    if not results.has("ensemble") or not (influence := results.analysis("ensemble")["influence"]):
        return None
    members = results.table("ensemble/members").query("converged")
    columns = min(len(influence), 4)
    rows = math.ceil(len(influence) / columns)
    figure, axes = panels(rows, columns, 0.4 + 2.1 * rows, sharey=True)
    ranked = sorted(influence, key=lambda name: -abs(influence[name]))
    quantity = results.base.summary["headline"][0]
    display = results.display(quantity)
    outcomes = members[quantity] * display.factor
    at_base = results.base.summary[quantity] * display.factor
    for name, panel in zip(ranked, axes, strict=False):
        panel.plot(members[name], outcomes, "o", color=BLUE, alpha=0.6, ms=3, label="Member")
        panel.plot(1, at_base, "D", color=ORANGE, ms=5, label="Base fit")
        panel.set(
            xlabel=f"Factor on\n{short(input_label(name), 22)}",
            title=f"Effect {number(influence[name], 2)}",
        )
        panel.xaxis.set_major_locator(MaxNLocator(3))
    for panel in axes[: len(ranked)]:
        status_lines(panel, results.setting("status"))
    for unused in axes[len(ranked) :]:
        unused.set_visible(False)
    final = f"Final {symbol(quantity)}"
    axes[0].set_ylabel(display.heading(final, "\n"))
    legend(figure, axes[0])
    driver = f"The strongest is {input_label(ranked[0])}."
    return Chart(
        figure,
        f"{final} against each input. An effect is the change in its logarithm for "
        "one standard deviation of the input, the others held, in standard deviations.",
        f"{final} against each life-history input.",
        driver,
    )


def projections(results: StockResults) -> Chart | None:
    if (table := results.decision_table) is None:
        return None
    options = table.groupby("option", sort=False)
    figure, axes = small_multiples(len(options), "Year", "Depletion", sharey=True)
    past = results.table("advice/series").query("quantity == 'depletion'").tail(10)
    for (label, projected), panel in zip(options, axes, strict=False):
        panel.fill_between(past["year"], past["lower"], past["upper"], color=GREY, alpha=0.25, lw=0)
        panel.plot(past["year"], past["median"], color=INK, label="Estimated")
        years = projected["year"] + 1
        panel.fill_between(
            years,
            projected["depletion_lower"],
            projected["depletion_upper"],
            color=BLUE,
            alpha=0.2,
            lw=0,
        )
        panel.plot(years, projected["depletion"], "o-", color=BLUE, ms=2, label="Projected")
        panel.set_title(short(str(label), 26))
        panel.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    for panel in axes:
        status_lines(panel, results.setting("status"))
    legend(figure, axes[0])
    final = options["depletion"].last()
    spread = (
        f"By {table['year'].max() + 1} the median ranges from {number(final.min())} to "
        f"{number(final.max())}."
    )
    caption = f"Depletion under each option: medians and {results.level} intervals. {spread}"
    caption = results.illustration_note + caption
    return Chart(figure, caption, f"Projected depletion by option. {spread}")


FIGURES = (posterior, ensemble, projections, scenarios, bridge, trade_offs, closed_loop)
