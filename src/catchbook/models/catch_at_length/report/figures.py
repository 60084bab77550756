"""The catch-at-length model's figures."""

import numpy as np

from catchbook.figures import advice, comparisons, diagnostics, population
from catchbook.figures.axes import axis_label, year_axis
from catchbook.figures.colours import BLUE, ORANGE, PALETTE
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.population.growth import mean_length
from catchbook.results.stock import StockResults
from catchbook.wording import number, percent

from . import length_figures


def removals(results: StockResults) -> Chart | None:
    if len(fleets := results.base.fleets_with("removed_biomass")) < 2:
        return None
    figure, (axes,) = panels(height=3)
    rows = results.base.matrices
    display = results.display("catch")
    table = rows[rows["quantity"] == "removed_biomass"].pivot_table("value", "year", "fleet")[
        fleets
    ]
    table *= display.factor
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


def growth(results: StockResults) -> Chart:
    figure, (axes,) = panels(height=2.8)
    given = results.assumptions
    unit = results.assumptions["units"]["length"]
    ages = np.linspace(given["ages"]["first"], given["ages"]["last"], 200)
    estimates = results.base.estimates.set_index(["quantity", "index"])["value"]
    sexes = {"": ("", given["growth"], BLUE)}
    if males := given["males"]:
        sexes = {"": ("Females, ", given["growth"], ORANGE)}
        sexes["males"] = "Males, ", males["growth"] or given["growth"], BLUE
    for index, (sex, prior, colour) in sexes.items():
        names = ("linf", "k", "t0")
        fitted = mean_length(ages, *(estimates[name, index] for name in names))
        axes.plot(ages, fitted, color=colour, label=f"{sex}estimated".capitalize())
        stated = mean_length(ages, *(prior[name] for name in names))
        axes.plot(ages, stated, "--", color=colour, linewidth=1, label=f"{sex}given".capitalize())
    year_axis(axes)
    axes.set(xlabel="Age (years)", ylabel=f"Mean length ({unit})", ylim=(0, None))
    legend(figure, axes)
    return Chart(
        figure,
        "Mean length at age, as given and as estimated.",
        "Given and estimated growth curves.",
        f"L∞ moves from {number(given['growth']['linf'])} "
        f"to {number(estimates['linf', ''])} {unit}, "
        f"and K from {number(given['growth']['k'])} to {number(estimates['k', ''])}.",
    )


FIGURES = (
    population.status,
    population.catch_and_indices,
    removals,
    population.index_fit,
    length_figures.length_fit,
    length_figures.mean_length,
    length_figures.length_residuals,
    growth,
    length_figures.selectivity,
    population.biomass,
    population.recruitment,
    population.exploitation,
    population.phase,
    comparisons.references,
    comparisons.retrospective,
    comparisons.squid,
    comparisons.sensitivity,
    *diagnostics.FIGURES,
    *advice.FIGURES,
)
