"""Figures of an integrated model's fleets: their removals, curves, discards and mean sizes."""

import numpy as np

from catchbook.data.tables.vocabulary import MALE
from catchbook.figures.axes import axis_label, year_axis
from catchbook.figures.colours import BLUE, INK, PALETTE, RED, ordered_colours
from catchbook.figures.samples import axis_name, gear_panels, gears_with
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults
from catchbook.wording import percent

_EARLIER = "Thin lines are earlier years, from purple to green."


def removals(results: StockResults) -> Chart | None:
    if len(fleets := results.base.fleets_with("removed_biomass")) < 2:
        return None
    figure, (axes,) = panels(height=3)
    rows = results.base.matrices
    display = results.display("catch")
    removed = rows[rows["quantity"] == "removed_biomass"]
    table = removed.pivot_table("value", "year", "fleet")[fleets] * display.factor
    for place, (fleet, floor) in enumerate((table.cumsum(axis=1) - table).items()):
        colour = PALETTE[place % len(PALETTE)]
        lap = place // len(PALETTE)
        style = {"color": colour, "alpha": 0.5**lap, "label": short(str(fleet), 26)}
        axes.bar(table.index, table[fleet], 1, floor, **style)
    axes.set_ylabel(axis_label("Removals", display))
    year_axis(axes)
    legend(figure, axes)
    shares = table.sum() / table.sum().sum()
    return Chart(
        figure,
        "Removals by fleet, with the discards that die.",
        "Removals by fleet and year.",
        f"The largest share of all is that of {shares.idxmax()}, {percent(shares.max())}.",
    )


def _curves(results: StockResults, quantity: str, axis: str, y: str) -> Chart | None:
    base = results.base
    if not (gears := gears_with(base, quantity)):
        return None
    figure, axes = gear_panels(gears, axis_name(results, axis), y, sharey=True)
    have_changed = False
    for gear, panel in axes.items():
        curves = base.matrix(quantity, axis, gear)
        earlier = curves.drop_duplicates(keep="last").iloc[:-1]
        have_changed |= len(earlier) > 0
        for year, colour in zip(earlier.index, ordered_colours(len(earlier)), strict=True):
            panel.plot(earlier.loc[year], color=colour, linewidth=0.6, alpha=0.7)
        panel.plot(curves.iloc[-1], color=INK, label="Last year")
        if (males := f"{gear} ({MALE})") in base.fleets_with(quantity):
            latest = base.matrix(quantity, axis, males).iloc[-1]
            panel.plot(latest, color=INK, linestyle="--", linewidth=1, label="Males, last year")
        if quantity == "retention" and gear in base.fleets_with("discard_mortality"):
            dying = base.matrix("discard_mortality", axis, gear).iloc[-1]
            panel.plot(dying, color=RED, linestyle=":", label="Discard mortality")
    panel.set_ylim(0, max(1.05, panel.get_ylim()[1]))
    legend(figure, *axes.values())
    subject = f"{y} at {axis}"
    return Chart(figure, f"{subject}. {_EARLIER * have_changed}".strip(), f"{subject} by gear.")


def selectivity(results: StockResults) -> Chart | None:
    if not (chart := _curves(results, "selectivity", "length", "Selectivity")):
        return None
    base = results.base
    if not base.summary.get("linf"):
        return chart
    at_linf = {}
    for gear in gears_with(base, "selectivity"):
        curve = base.matrix("selectivity", "length", gear).iloc[-1]
        at_linf[gear] = np.interp(base.summary["linf"], curve.index, curve / curve.max())
    best = max(at_linf, key=at_linf.__getitem__)
    finding = (
        f"Fish of length L∞ are best selected by {best}, at {percent(at_linf[best])} of its peak."
    )
    return Chart(chart.figure, chart.subject, chart.description, finding)


def selectivity_at_age(results: StockResults) -> Chart | None:
    return _curves(results, "selectivity_at_age", "age", "Selectivity")


def retention(results: StockResults) -> Chart | None:
    return _curves(results, "retention", "length", "Retention")


def _observed_and_fitted(results: StockResults, name: str, label: str) -> Chart | None:
    if not (fleets := results.base.fleets_with(f"observed_{name}")):
        return None
    figure, axes = gear_panels(fleets, "Year", "")
    rows = results.base.matrices
    scores = []
    for fleet, panel in axes.items():
        observed, predicted, sd = (
            rows[(rows["quantity"] == f"{side}_{name}") & (rows["fleet"] == fleet)]
            for side in ("observed", "predicted", "sd_of")
        )
        years = observed["year"].to_numpy()
        seen, fitted, error = (each["value"].to_numpy() for each in (observed, predicted, sd))
        panel.errorbar(years, seen, error, fmt="o", color=INK, ms=2.5, lw=0.7, label="Observed")
        panel.plot(years, fitted, "_", color=BLUE, markersize=7, mew=1.6, label="Fitted")
        panel.set(ylabel=f"{label} ({observed['unit'].iloc[0]})", ylim=(0, None))
        scores += list((seen - fitted) / error)
    legend(figure, *axes.values())
    return Chart(
        figure,
        f"{label}, observed with bars of ±1 sd, and fitted.",
        f"Observed and fitted {label.lower()} by fleet and year.",
        f"{(np.abs(scores) > 2).sum()} of {len(scores)} lie over 2 sd from the fit.",
    )


def discards(results: StockResults) -> Chart | None:
    return _observed_and_fitted(results, "discards", "Discards")


def mean_weight(results: StockResults) -> Chart | None:
    return _observed_and_fitted(results, "mean_weight", "Mean weight")


def mean_size(results: StockResults) -> Chart | None:
    return _observed_and_fitted(results, "mean_length", "Mean length")


FIGURES = (discards, mean_weight, mean_size, selectivity, selectivity_at_age, retention)
