"""ICES's four standard graphs, and the forecast, for a stock with absolute reference points."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from catchbook.figures.axes import point_lines, series_with_band, year_axis
from catchbook.figures.colours import BLUE, GREY, INK, ORANGE, SKY
from catchbook.figures.style import Chart, panels, short, small_multiples
from catchbook.results.stock import StockResults

_PAST_YEARS = 10


def standard_graphs(results: StockResults) -> Chart:
    table = results.standard_table
    figure, (catch, recruits, fishing, spawning) = panels(2, 2, 3.3, sharex=True)
    _catches(catch, results)
    display = results.display("recruitment")
    lower, value, upper = (
        table[f"recruitment{end}"] * display.factor for end in ("_lower", "", "_upper")
    )
    recruits.bar(table.index, value, color=SKY, width=0.8)
    recruits.vlines(table.index, lower, upper, color=INK, linewidth=0.5)
    recruits.set_title(display.heading("Recruitment"))
    if np.isfinite(top := np.fmin(upper.max(), 1.6 * value.max())) and top > 0:
        recruits.set_ylim(0, 1.05 * top)
    status = results.status_lines
    _against_points(fishing, results, "fishing_mortality", results.fbar_name, status.f_points)
    _against_points(spawning, results, "spawning_biomass", "SSB", status.biomass_points)
    for panel in (fishing, spawning):
        year_axis(panel, label=False)
    display = results.display("spawning_biomass")
    ssb = table["spawning_biomass"]
    return Chart(
        figure,
        f"Catch, recruitment, F and spawning stock biomass (SSB), with {results.level} intervals.",
        f"Four graphs by year. SSB goes from {display.amount(ssb.iloc[0])} in {ssb.index[0]} to "
        f"{display.amount(ssb.iloc[-1])} in {ssb.index[-1]}.",
    )


def _catches(panel: Axes, results: StockResults) -> None:
    table = results.standard_table
    display = results.display("catch")
    catch = table["catch"] * display.factor
    panel.bar(table.index, catch, color=BLUE, width=0.8, label="Reported")
    fitted = table["fitted_catch"] * display.factor
    panel.plot(fitted, color=ORANGE, linewidth=1, label="Fitted")
    panel.set_title(display.heading("Catch"))
    _legend(panel)


def _against_points(
    panel: Axes, results: StockResults, quantity: str, name: str, points: Mapping[float, str]
) -> None:
    columns = {quantity: "value", f"{quantity}_lower": "lower", f"{quantity}_upper": "upper"}
    display = results.display(quantity)
    series_with_band(
        panel, results.standard_table.rename(columns=columns).dropna(subset="value"), display.factor
    )
    point_lines(panel, points, display.factor)
    panel.set_title(display.heading(name))
    if points:
        _legend(panel)


def _legend(panel: Axes) -> None:
    """Inside the panel, in room that is made for it above the data."""
    panel.set_ylim(0, 1.22 * panel.get_ylim()[1])
    panel.legend(
        loc="upper right", ncols=3, fontsize=7, borderpad=0, columnspacing=0.9, handlelength=1.6
    )


def scenarios(results: StockResults) -> Chart | None:
    if results.scenarios is None:
        return None
    table = results.table("projections/forecast").query("quantity == 'spawning_biomass'")
    display = results.display("spawning_biomass")
    past = results.standard_table.tail(_PAST_YEARS)
    bases = results.scenarios["basis"]
    figure, axes = small_multiples(len(bases), "Year", display.heading("SSB", "\n"), sharey=True)
    for basis, panel in zip(bases, axes, strict=True):
        estimated = past.filter(like="spawning_biomass").set_axis(
            ["value", "lower", "upper"], axis=1
        )
        series_with_band(panel, estimated, display.factor, GREY)
        path = table[table["basis"].fillna("").isin(["", basis])].set_index("year")
        series_with_band(panel, path.rename(columns={"median": "value"}), display.factor)
        point_lines(panel, results.status_lines.biomass_points, display.factor)
        panel.set_title(short(basis, 30), fontsize=8)
        panel.locator_params(axis="x", nbins=4, integer=True, steps=[1, 2, 5, 10])
    final = results.scenarios["next_spawning_biomass"]
    return Chart(
        figure,
        f"{results.illustration_note}SSB as estimated (grey) and under each scenario (blue): "
        f"medians and {results.level} intervals. Any lines are the reference points.",
        "Forecast spawning biomass by scenario.",
        f"The last median ranges from {display.number(final.min())} to "
        f"{display.amount(final.max())}.",
    )
