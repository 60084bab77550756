"""The catch by gear, and what changes to the gears would do."""

from itertools import cycle

import numpy as np
import pandas as pd

from catchbook.figures.axes import status_lines
from catchbook.figures.colours import BLUE, GREY, INK, PALETTE, SKY
from catchbook.figures.style import Chart, legend, panels, short, small_multiples
from catchbook.results.stock import StockResults
from catchbook.wording import number, percent

_DASHES = ("-", "--", ":")


def _shares(results: StockResults) -> pd.Series:
    """Of the last period's catch in numbers."""
    return results.base.estimates.query("quantity == 'catch_share'").set_index("index")["value"]


def catch_by_gear(results: StockResults) -> Chart | None:
    if len(fish := _shares(results)) < 2:
        return None
    landings = results.data.tables["landings"].drop_duplicates("gear", keep="last")
    landed = landings.set_index("gear")["landed"][fish.index]
    figure, (axes,) = panels(height=2.4)
    places = np.arange(len(fish))
    axes.bar(
        places - 0.2, 100 * landed / landed.sum(), 0.4, color=BLUE, label="By weight, as landed"
    )
    axes.bar(places + 0.2, 100 * fish, 0.4, color=SKY, label="By number, as fitted")
    axes.set_xticks(places, [short(gear, 14) for gear in fish.index])
    axes.set_ylabel("Share of the catch (%)")
    legend(figure, axes)
    most = f"{fish.idxmax()} takes the most fish, {percent(fish.max())}."
    return Chart(figure, "Each gear's share of the catch.", "Catch by gear.", most)


def catch_lengths(results: StockResults) -> Chart | None:
    if len(fish := _shares(results)) < 2:
        return None
    table = results.data.tables["length_frequencies"].drop_duplicates(
        ["gear", "length"], keep="last"
    )
    wide = table.pivot(index="length", columns="gear", values="frequency")[fish.index]
    wide = 100 * wide / wide.sum() * fish
    figure, (axes,) = panels(height=2.8)
    labels = [short(gear, 14) for gear in wide]
    axes.stackplot(wide.index, wide.T, labels=labels, colors=PALETTE, step="mid", linewidth=0)
    length50, _ = results.base.summary["maturity_lengths"]
    axes.axvline(length50, color=INK, linestyle=":", label="50% mature")
    axes.set(
        xlabel=f"Length ({results.base.summary['units']['length']})", ylabel="Share of the fish (%)"
    )
    legend(figure, axes, columns=8)
    immature = wide[wide.index < length50].sum(axis=None) / 100
    small = f"{percent(immature)} are below the length at maturity."
    caption = (
        "The lengths of the whole catch: each gear's sample, weighted by its catch in numbers."
    )
    return Chart(figure, caption, "Catch-weighted lengths.", small)


def transitions(results: StockResults) -> Chart | None:
    if not results.has("transitions"):
        return None
    table = results.table("transitions/series")
    unit = results.analysis("transitions")["time_unit"]
    scenarios = table[table["stage"] == "changing"].groupby("scenario", sort=False)
    figure, axes = panels(
        len(scenarios), 2, min(0.9 + 2 * len(scenarios), 8.5), sharex=True, sharey="col"
    )
    for (name, rows), left, right in zip(scenarios, axes[::2], axes[1::2], strict=True):
        spr = rows[rows["quantity"] == "spr"]
        catches = rows[rows["quantity"] == "catch"]
        left.fill_between(spr["time"], spr["lower"], spr["upper"], color=GREY, alpha=0.25, lw=0)
        left.plot(spr["time"], spr["median"], color=INK)
        left.set(title=short(str(name), 44), ylabel="SPR")
        styles = cycle([(colour, dash) for dash in _DASHES for colour in PALETTE])
        for (gear, gear_rows), (colour, dash) in zip(
            catches.groupby("gear", sort=False), styles, strict=False
        ):
            style = {"color": colour, "ls": dash, "lw": 1} if gear else {"color": INK, "lw": 2.4}
            right.plot(
                gear_rows["time"],
                gear_rows["median"],
                label=short(str(gear), 14) or "All gears",
                **style,
            )
        right.set_ylabel("Catch, over today's")
    for panel in axes[::2]:
        status_lines(panel, results.setting("status"))
    axes[1].set_ylim(bottom=0)
    for panel in axes[-2:]:
        panel.set_xlabel(f"Time since the change ({unit})")
    legend(figure, *axes[:2], columns=5)
    settled = table.query("stage == 'settled' and quantity == 'spr'")["median"]
    ends = f"The SPR settles at {' and '.join(map(number, settled))}."
    caption = f"The SPR, with its {results.level} interval, and each gear's median catch by weight."
    return Chart(figure, caption, "SPR and catch by gear after each change.", ends)


def transition_lengths(results: StockResults) -> Chart | None:
    if not results.has("transitions"):
        return None
    table = results.table("transitions/lengths")
    unit = results.analysis("transitions")["time_unit"]
    gears = table.groupby("gear", sort=False)
    label = f"Length ({results.base.summary['units']['length']})"
    figure, axes = small_multiples(len(gears), label, "Share (%)")
    for (gear, rows), panel in zip(gears, axes, strict=True):
        today = rows[rows["stage"] == "before"].drop_duplicates("length")
        panel.fill_between(
            today["length"], 100 * today["median"], color=GREY, alpha=0.3, lw=0, label="Today"
        )
        for (name, scenario_rows), colour in zip(
            rows.groupby("scenario", sort=False), cycle(PALETTE), strict=False
        ):
            early = scenario_rows[scenario_rows["stage"] == "changing"]
            late = scenario_rows[scenario_rows["stage"] == "settled"]
            panel.plot(early["length"], 100 * early["median"], color=colour, lw=0.8, ls=":")
            panel.plot(
                late["length"], 100 * late["median"], color=colour, lw=1.1, label=short(str(name))
            )
        panel.set_title(short(str(gear), 26))
    legend(figure, axes[0], columns=3)
    caption = (
        "The lengths that each gear should see once the stock has settled, and (dotted) after "
        f"{number(table['time'].max(), 2)} {'years' if unit == 'years' else 'units of 1/K'}."
    )
    return Chart(figure, caption, "Expected lengths by gear after each change.")
