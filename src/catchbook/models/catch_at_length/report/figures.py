"""The catch-at-length model's figures."""

import numpy as np

from catchbook.figures import advice, comparisons, diagnostics, gears, population, samples
from catchbook.figures.axes import year_axis
from catchbook.figures.colours import BLUE, ORANGE
from catchbook.figures.style import Chart, legend, panels
from catchbook.population.growth import mean_length
from catchbook.results.stock import StockResults
from catchbook.wording import number


def growth(results: StockResults) -> Chart | None:
    given = results.assumptions
    if not given["growth"]:
        return None
    figure, (axes,) = panels(height=2.8)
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
    gears.removals,
    population.index_fit,
    *samples.FIGURES,
    growth,
    *gears.FIGURES,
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
