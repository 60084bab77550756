"""Length-SRA's figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.figures import advice, comparisons, diagnostics, population
from catchbook.figures.axes import (
    axis_label,
    edges_around,
    heat_map,
    period_means,
    year_axis,
)
from catchbook.figures.colours import BLUE, GREY, INK, ORANGE, RED, ordered_colours
from catchbook.figures.style import Chart, legend, panels
from catchbook.results.stock import StockResults, Variant
from catchbook.wording import number, percent, setting


def _catch(results: StockResults) -> CatchAtLength:
    return CatchAtLength.from_table(results.data.tables["catch_at_length"])


def _unit(results: StockResults) -> str:
    return str(results.base.summary["units"]["length"])


def _heat_map(
    results: StockResults, figure: Figure, axes: Axes, values: np.ndarray, label: str, colours: str
) -> None:
    catch = _catch(results)
    heat_map(figure, axes, catch.years, catch.edges, values, label, colours)
    axes.set_ylabel(f"Length ({_unit(results)})")


def catch_at_length(results: StockResults) -> Chart:
    figure, (axes,) = panels(height=3)
    catch = _catch(results)
    unit = _unit(results)
    totals = catch.numbers.sum(axis=1)
    shares = catch.numbers / np.where(totals > 0, totals, np.nan)[:, None]
    density = 100 * shares / np.diff(catch.edges)
    _heat_map(results, figure, axes, density, f"Share of the year's catch (% per {unit})", "Blues")
    mean = shares @ catch.midpoints
    axes.plot(catch.years, mean, color=RED, linewidth=1, label="Mean length")
    legend(figure, axes)
    return Chart(
        figure,
        "Length composition of the catch.",
        "Catch at length by year.",
        f"Mean length ranges from {number(np.nanmin(mean))} to {number(np.nanmax(mean))} {unit}.",
    )


def length_at_age(results: StockResults) -> Chart:
    figure, (axes,) = panels(height=2.8)
    key = results.length_key
    catch = _catch(results)
    when = ""
    if key["year"].notna().any():
        key = key[key["year"] == key["year"].max()]
        when = f" in {catch.years[-1]}"
    matrix = key.pivot(index="length", columns="age", values="probability")
    age_edges = edges_around(matrix.columns)
    mesh = axes.pcolormesh(age_edges, catch.edges, np.sqrt(matrix), cmap="Blues", vmin=0, vmax=1)
    ticks = np.array([0, 0.01, 0.1, 0.25, 0.5, 1])
    bar = figure.colorbar(mesh, label="P(l|a)")
    bar.set_ticks(np.sqrt(ticks).tolist(), labels=[f"{tick:g}" for tick in ticks])
    year_axis(axes)
    axes.set(xlabel="Age (years)", ylabel=f"Length ({_unit(results)})")
    axes.grid(False)
    return Chart(
        figure,
        f"The probability of each length bin given age{when}, on a square-root scale.",
        "Probability of length given age.",
        f"The outer bins are open-ended: the first holds {percent(matrix.iloc[0, 0])} of age "
        f"{matrix.columns[0]}, and the last {percent(matrix.iloc[-1, -1])} of the plus group.",
    )


def selectivity(results: StockResults) -> Chart:
    figure, (top, bottom) = panels(2, 1, 5.4, height_ratios=[3, 2])
    matrix = results.base.matrix("selectivity", "length")
    _heat_map(results, figure, top, matrix.to_numpy(), "Selectivity (yearly mean 1)", "Blues")
    fished = matrix.dropna()
    period_means(bottom, fished, f"Length ({_unit(results)})")
    peaks = fished.idxmax(axis=1)
    unit = _unit(results)
    return Chart(
        figure,
        "Selectivity by year and length, and averaged over periods.",
        "Selectivity by year and length.",
        f"The most selected length ranges from {peaks.min():g} to {peaks.max():g} {unit}.",
    )


def targets(results: StockResults) -> Chart:
    figure, (left, right) = panels(1, 2, 2.6)
    display = results.display("yield_target")

    def values(quantity: str) -> pd.Series:
        return results.base.yearly(quantity)["value"]

    left.plot(values("u_target"), color=BLUE, label="At the SPR target")
    left.plot(values("u_msy"), color=ORANGE, linestyle="--", label="At MSY")
    left.set(ylabel="Exploitation rate", ylim=(0, None))
    removed = values("removed_biomass") * display.factor
    right.bar(removed.index, removed, color=GREY, alpha=0.4, label="Weight removed")
    right.plot(values("yield_target") * display.factor, color=BLUE)
    right.plot(values("msy") * display.factor, color=ORANGE, linestyle="--")
    right.set_ylabel(axis_label("Yield", display))
    for axes in (left, right):
        year_axis(axes)
    legend(figure, left, right)
    yields = values("yield_target")
    return Chart(
        figure,
        "Reference points under each year's selectivity. The target rate is a mean over ages and "
        "the MSY rate is that of the most selected age, so they are not comparable.",
        "Target and MSY exploitation rates and yields by year.",
        f"Yield at the target ranges from {display.number(yields.min())} to "
        f"{display.amount(yields.max())}.",
    )


def shortfall(results: StockResults) -> Chart | None:
    summary = results.base.summary
    if not summary["shortfall_cells"]:
        return None
    figure, (top, bottom) = panels(2, 1, 4.4, sharex=True, height_ratios=[2, 3])
    display = results.display("catch")
    catch = _catch(results)
    missing = results.base.matrix("catch_shortfall", "length")
    yearly = missing.sum(axis=1) * display.factor
    landed = catch.numbers.sum(axis=1) * display.factor
    top.bar(catch.years, landed - yearly, color=BLUE, label="Supplied by the model")
    top.bar(catch.years, yearly, bottom=landed - yearly, color=RED, label="Shortfall")
    top.set_ylabel(axis_label("Catch", display))
    share = 100 * missing.to_numpy() / np.where(catch.numbers > 0, catch.numbers, np.nan)
    _heat_map(results, figure, bottom, share, "Shortfall (% of the cell)", "Oranges")
    legend(figure, top)
    return Chart(
        figure,
        "The catch shortfall: where more fish were landed than the model holds.",
        "Catch shortfall by year and length.",
        f"It is {percent(summary['catch_shortfall'])} of all fish landed, in "
        f"{summary['shortfall_cells']} cells, and largest in {yearly.idxmax()}.",
    )


def linf_selectivity(results: StockResults) -> Chart | None:
    base = results.base_variant

    def linf(run: Variant) -> float:
        return float(run.settings["growth"]["linf"])

    def without_linf(run: Variant) -> dict[str, object]:
        return {**run.settings, "growth": {**run.settings["growth"], "linf": None}}

    others = [run for run in results.variants if without_linf(run) == without_linf(base)]
    runs = sorted([base, *(run for run in others if linf(run) != linf(base))], key=linf)
    if len(runs) < 2:
        return None
    figure, (left, right) = panels(1, 2, 2.9)
    oldest = []
    for run, colour in zip(runs, ordered_colours(len(runs)), strict=True):
        label = f"L∞ {setting(linf(run))}{' (base)' if run is base else ''}"
        style = {"color": INK if run is base else colour, "ls": "-" if run.converged else ":"}
        label += "" if run.converged else ", did not converge"
        left.plot(run.result.matrix("selectivity", "length").mean(), label=label, **style)
        at_age: pd.DataFrame = run.result.matrix("exploitation_at_age", "age")
        mean = at_age.div(at_age.mean(axis=1), axis=0).mean()
        right.plot(mean, **style)
        oldest.append(mean.iloc[-1] / mean.max())
    left.set(xlabel=f"Length ({_unit(results)})", ylabel="Mean selectivity", ylim=(0, None))
    year_axis(right)
    right.set(xlabel="Age (years)", ylim=(0, None))
    legend(figure, left, columns=5 if all(run.converged for run in runs) else 3)
    return Chart(
        figure,
        "Selectivity at length and at age, averaged over years, under each L∞.",
        "Selectivity under each L∞.",
        f"The oldest age is selected at {percent(oldest[0])} of the peak under the lowest L∞, and "
        f"at {percent(oldest[-1])} under the highest.",
    )


FIGURES = (
    population.status,
    population.catch_and_indices,
    catch_at_length,
    length_at_age,
    population.index_fit,
    population.biomass,
    population.recruitment,
    population.exploitation,
    selectivity,
    targets,
    population.phase,
    shortfall,
    comparisons.references,
    comparisons.retrospective,
    comparisons.squid,
    comparisons.sensitivity,
    linf_selectivity,
    *diagnostics.FIGURES,
    *advice.FIGURES,
)
