"""The catch-at-age model's figures."""

import math

import numpy as np

from catchbook.figures import advice, comparisons, diagnostics, population
from catchbook.figures.axes import axis_label, series_with_band, year_axis
from catchbook.figures.colours import BLUE, GREEN, INK, ORANGE, PALETTE, ordered_colours
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults
from catchbook.units import WEIGHT, conversion
from catchbook.wording import LABELS, number, percent

from . import age_figures


def weight_at_age(results: StockResults) -> Chart | None:
    tables = results.data.tables
    base = results.base
    modelled = "weighings" in tables
    rows = tables["weighings" if modelled else "weights"]
    rows = rows[rows["fleet"] == rows["fleet"].iloc[0]]
    weights = rows.pivot(index="year", columns="age", values="weight")
    if not modelled and not weights.diff().any(axis=None):
        return None
    figure, (axes,) = panels(height=3.4)
    ages = weights.columns[:: math.ceil(weights.columns.size / 7)]
    for age, colour in zip(ages, ordered_colours(ages.size), strict=True):
        axes.plot(weights[age], "o" if modelled else "-", color=colour, ms=2.5, label=f"Age {age}")
        if modelled:
            axes.plot(
                base.matrix("modelled_weight", "age")[age].loc[weights.index[0] :], color=colour
            )
    axes.set(ylabel=f"Weight ({rows['unit'].iloc[0]})", ylim=(0, None))
    year_axis(axes)
    legend(figure, axes, columns=7)
    middle = weights[ages[ages.size // 2]]
    spread = (
        f"At age {middle.name} it ranges from {number(middle.min())} to {number(middle.max())} "
        f"{rows['unit'].iloc[0]}."
    )
    subject = (
        "Weight in the catch (dots) and by the weight model" if modelled else "The stock's weight"
    )
    return Chart(figure, f"{subject}, at some ages.", "Weight at age by year.", spread)


def fishing(results: StockResults) -> Chart:
    figure, (left, right) = panels(1, 2, 2.7, width_ratios=[3, 2])
    base = results.base
    display = results.display("msy")
    series_with_band(left, base.yearly("fishing_mortality"), label="Estimate")
    curve = base.curves[base.curves["quantity"] == "equilibrium_yield"]
    right.plot(curve["x"], curve["y"] * display.factor, color=INK)
    for name, label, style in (
        ("f_msy", "At MSY", {"color": ORANGE, "ls": "-."}),
        ("f_target", "At the SPR target", {"color": GREEN, "ls": "--"}),
    ):
        if (f := base.summary[name]) is not None:
            left.axhline(f, label=label, linewidth=1, **style)
            left.set_ylim(0, max(left.get_ylim()[1], 1.08 * f))
            right.axvline(f, linewidth=1, **style)
    right.axvline(base.summary["fishing_mortality"], color=BLUE, linewidth=1)
    ages = results.assumptions["f_ages"]
    left.set_ylabel("F, mean over ages" + (" {}–{}".format(*ages) if ages else ""))
    year_axis(left)
    right.set(
        xlabel="F", ylabel=axis_label("Equilibrium yield", display), xlim=(0, None), ylim=(0, None)
    )
    legend(figure, left)
    return Chart(
        figure,
        f"Fishing mortality with its {results.level} interval, and the yield curve. The reference "
        f"points assume recent selectivity, so they are only a guide to earlier years.",
        "Fishing mortality and equilibrium yield.",
        f"F in {base.summary['last_year']} is {number(base.summary['fishing_mortality'])}, against "
        f"{number(base.summary['f_msy'])} at MSY.",
    )


def replay(results: StockResults) -> Chart:
    figure, (left, right) = panels(1, 2, 2.7, width_ratios=[3, 2])
    base = results.base
    display = results.display("spawning_biomass")
    series_with_band(
        left, base.yearly("unfished_replay"), display.factor, ORANGE, "Without fishing"
    )
    series_with_band(left, base.yearly("spawning_biomass"), display.factor, BLUE, "Estimate")
    left.set_ylabel(axis_label("Spawning biomass", display))
    series_with_band(right, base.yearly("spawning_ages"))
    right.set_ylabel("Effective number of ages")
    for axes in (left, right):
        year_axis(axes)
    legend(figure, left)
    return Chart(
        figure,
        "Spawning biomass beside its replay without fishing, and the effective number of "
        f"spawning ages, with {results.level} intervals.",
        "The replay without fishing, and age diversity.",
        f"The stock ends at {percent(base.summary['dynamic_depletion'])} of the replay, with "
        f"{number(base.summary['spawning_ages'])} effective ages.",
    )


def counterpart(results: StockResults) -> Chart | None:
    if (other := results.counterpart) is None:
        return None
    figure, axes = panels(3, 1, 6.2, sharex=True)
    names = {"length-sra": "Length-SRA", "catch-at-age": "The other stock"}
    label = names[other.summary["model"]]
    if not other.summary["converged"]:
        label += " (did not converge)"
    if other.summary["simulated"]:
        label += " (simulated data)"
    for quantity, panel in zip(
        ("total_biomass", "spawning_biomass", "depletion"), axes, strict=True
    ):
        display = results.display(quantity)
        theirs = other.yearly(quantity)
        ours = results.base.yearly(quantity)
        unit = theirs["unit"].iloc[0]
        series_with_band(panel, ours, display.factor, BLUE, "Base run")
        # Spawners that are counted cannot be set beside spawners that are weighed.
        if unit in WEIGHT or not unit:
            factor = conversion(unit, ours["unit"].iloc[0]) if unit else 1
            series_with_band(panel, theirs, factor * display.factor, ORANGE, label)
        panel.set_ylabel(axis_label(LABELS[quantity], display))
    year_axis(axes[-1])
    legend(figure, axes[0])
    ours = results.base.yearly("total_biomass")
    theirs = other.yearly("total_biomass")
    ratio = (
        theirs["value"] * conversion(theirs["unit"].iloc[0], ours["unit"].iloc[0]) / ours["value"]
    )
    gap = "They share no year."
    if (ratio := ratio.dropna()).size:
        gap = (
            f"The other's total biomass is {number(np.median(ratio))} times the base run's in the "
            f"median year, and {number(ratio.iloc[-1])} times in {ratio.index[-1]}."
        )
    return Chart(
        figure,
        f"The two assessments, with {results.level} intervals.",
        "Biomass by both assessments.",
        gap,
    )


def biomass_by_run(results: StockResults) -> Chart | None:
    if not (runs := age_figures.selectivity_variants(results)):
        return None
    figure, (axes,) = panels(height=3)
    display = results.display("spawning_biomass")
    for run, colour, dashes in zip(
        runs, PALETTE, ("-", "--", "-.", ":", (0, (5, 1))), strict=False
    ):
        values = run.result.yearly("spawning_biomass")["value"] * display.factor
        axes.plot(values, color=colour, ls=dashes, label=short(run.marked_label, 48))
    axes.set(ylabel=axis_label("Spawning biomass", display), ylim=(0, None))
    year_axis(axes)
    legend(figure, axes, columns=3)
    last = [run.result.summary["spawning_biomass"] for run in runs]
    return Chart(
        figure,
        "Spawning biomass under each form of the fishery's selectivity.",
        "Spawning biomass by form of selectivity.",
        f"The latest value ranges from {display.number(min(last))} to {display.amount(max(last))}.",
    )


FIGURES = (
    population.status,
    population.catch_and_indices,
    age_figures.age_compositions,
    weight_at_age,
    population.index_fit,
    age_figures.age_fit,
    age_figures.age_residuals,
    population.biomass,
    population.recruitment,
    replay,
    age_figures.selectivity,
    fishing,
    population.phase,
    counterpart,
    comparisons.references,
    comparisons.retrospective,
    comparisons.squid,
    comparisons.sensitivity,
    biomass_by_run,
    age_figures.selectivity_by_run,
    age_figures.residuals_by_run,
    *diagnostics.FIGURES,
    *advice.FIGURES,
)
