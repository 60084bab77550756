"""The figures of the model with Stock Synthesis's conventions."""

from catchbook.figures import advice, comparisons, diagnostics, gears, population, samples
from catchbook.figures.axes import year_axis
from catchbook.figures.colours import BLUE, INK, ORANGE
from catchbook.figures.style import Chart, legend, panels
from catchbook.results.stock import StockResults
from catchbook.wording import number


def growth(results: StockResults) -> Chart | None:
    base = results.base
    if not (base.estimates["quantity"] == "linf").any():
        return None
    figure, (axes,) = panels(height=2.8)
    curves = base.curves.pivot_table("y", "x", "quantity")
    sexes = {"": ("Both sexes", INK)}
    if "mean_length_of_males" in curves:
        sexes = {"": ("Females", ORANGE), "_of_males": ("Males", BLUE)}
    for ending, (label, colour) in sexes.items():
        mean = curves[f"mean_length{ending}"].dropna()
        spread = 2 * curves[f"length_sd{ending}"].dropna()
        axes.fill_between(mean.index, mean - spread, mean + spread, color=colour, alpha=0.15, lw=0)
        axes.plot(mean, color=colour, label=label)
    year_axis(axes)
    axes.set(xlabel="Age (years)", ylabel="Length (cm)", ylim=(0, None))
    legend(figure, axes)
    return Chart(
        figure,
        "Mean length at age on 1 January, with bands of ±2 sd.",
        "Growth curves.",
        f"L∞ is {number(base.summary['linf'])} cm{' for females' * (len(sexes) > 1)}.",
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
