"""Length-SRA's figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catchbook.data.catch_at_length import CatchAtLength
from catchbook.figures import advice, comparisons, diagnostics, population
from catchbook.figures.style import (
    BLUE,
    INK,
    RED,
    Chart,
    axis_label,
    legend,
    ordered_colours,
    panels,
    short,
    year_axis,
)
from catchbook.stock_results import StockResults, Variant
from catchbook.wording import Display, number, percent, setting


def _catch(results: StockResults) -> CatchAtLength:
    return CatchAtLength.from_table(results.data.tables["catch_at_length"])


def _unit(results: StockResults) -> str:
    return str(results.base.summary["units"]["length"])


def _heat_map(
    results: StockResults, figure: Figure, axes: Axes, values: np.ndarray, label: str, colours: str
) -> None:
    """Years across and lengths up. The top 1% share a colour, so one cell cannot set the scale."""
    catch = _catch(results)
    positive = values[values > 0]
    top = np.quantile(positive, 0.99) if positive.size else 1
    year_edges = np.append(catch.years, catch.years[-1] + 1) - 0.5
    cells = np.ma.masked_where(~(values > 0), values).T
    mesh = axes.pcolormesh(year_edges, catch.edges, cells, cmap=colours, vmin=0, vmax=top)
    figure.colorbar(mesh, ax=axes, label=label, extend="max" if (values > top).any() else "neither")
    axes.set_ylabel(f"Length ({_unit(results)})")
    axes.grid(False)
    year_axis(axes)


def catch_and_indices(results: StockResults) -> Chart:
    indices = results.data.tables["indices"].groupby("index", sort=False)
    figure, axes = panels(1 + len(indices), 1, min(2.0 + 1.5 * len(indices), 8.5), sharex=True)
    display, catch = results.display("catch"), results.base.yearly("catch")["value"]
    axes[0].bar(catch.index, catch * display.factor, color=BLUE)
    axes[0].set_ylabel(axis_label("Catch", display))
    for (name, rows), panel in zip(indices, axes[1:], strict=True):
        shown = Display.for_size(rows["value"].max(), rows["unit"].iloc[0])
        panel.plot(rows["year"], rows["value"] * shown.factor, "o", color=INK)
        panel.set(ylabel=axis_label("Index", shown), title=short(str(name)))
        panel.set_ylim(0, 1.1 * rows["value"].max() * shown.factor)
    year_axis(axes[-1])
    peak = f"The catch peaked at {display.amount(catch.max())} in {catch.idxmax()}."
    return Chart(
        figure, f"Catch in numbers, and each index. {peak}", f"Catch and index by year. {peak}"
    )


def catch_at_length(results: StockResults) -> Chart:
    figure, (axes,) = panels(height=3)
    catch, unit = _catch(results), _unit(results)
    totals = catch.numbers.sum(axis=1)
    shares = catch.numbers / np.where(totals > 0, totals, np.nan)[:, None]
    density = 100 * shares / np.diff(catch.edges)
    _heat_map(results, figure, axes, density, f"Share of the year's catch (% per {unit})", "Blues")
    mean = shares @ catch.midpoints
    axes.plot(catch.years, mean, color=RED, linewidth=1, label="Mean length")
    legend(figure, axes)
    spread = (
        f"Mean length ranges from {number(np.nanmin(mean))} to {number(np.nanmax(mean))} {unit}."
    )
    return Chart(
        figure, f"Length composition of the catch. {spread}", f"Catch at length by year. {spread}"
    )


def length_at_age(results: StockResults) -> Chart:
    figure, (axes,) = panels(height=2.8)
    key, catch = results.length_key, _catch(results)
    when = ""
    if key["year"].notna().any():
        key, when = key[key["year"] == key["year"].max()], f" in {catch.years[-1]}"
    matrix = key.pivot(index="length", columns="age", values="probability")
    age_edges = np.append(matrix.columns, matrix.columns[-1] + 1) - 0.5
    mesh = axes.pcolormesh(age_edges, catch.edges, np.sqrt(matrix), cmap="Blues", vmin=0, vmax=1)
    ticks = np.array([0, 0.01, 0.1, 0.25, 0.5, 1])
    bar = figure.colorbar(mesh, label="P(l|a)")
    bar.set_ticks(np.sqrt(ticks).tolist(), labels=[f"{tick:g}" for tick in ticks])
    year_axis(axes)
    axes.set(xlabel="Age (years)", ylabel=f"Length ({_unit(results)})")
    axes.grid(False)
    ends = (
        f"The outer bins are open-ended: the first holds {percent(matrix.iloc[0, 0])} of age "
        f"{matrix.columns[0]}, and the last {percent(matrix.iloc[-1, -1])} of the plus group."
    )
    caption = f"The probability of each length bin given age{when}, on a square-root scale. {ends}"
    return Chart(figure, caption, f"Probability of length given age. {ends}")


def selectivity(results: StockResults) -> Chart:
    figure, (top, bottom) = panels(2, 1, 5.4, height_ratios=[3, 2])
    matrix = results.base.matrix("selectivity", "length")
    _heat_map(results, figure, top, matrix.to_numpy(), "Selectivity (yearly mean 1)", "Blues")
    fished = matrix.dropna()
    periods = np.array_split(fished.index, min(5, len(fished)))
    for years, colour in zip(periods, ordered_colours(len(periods)), strict=True):
        label = f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])
        bottom.plot(fished.loc[years].mean(), color=colour, label=label)
    bottom.set(xlabel=f"Length ({_unit(results)})", ylabel="Mean selectivity", ylim=(0, None))
    bottom.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=5, columnspacing=1, handlelength=1.2
    )
    peaks = fished.idxmax(axis=1)
    spread = (
        f"The most selected length ranges from {peaks.min():g} to {peaks.max():g} {_unit(results)}."
    )
    caption = f"Selectivity by year and length, and averaged over periods. {spread}"
    return Chart(figure, caption, f"Selectivity by year and length. {spread}")


def shortfall(results: StockResults) -> Chart | None:
    summary = results.base.summary
    if not summary["shortfall_cells"]:
        return None
    figure, (top, bottom) = panels(2, 1, 4.4, sharex=True, height_ratios=[2, 3])
    display, catch = results.display("catch"), _catch(results)
    missing = results.base.matrix("catch_shortfall", "length")
    yearly, landed = (
        missing.sum(axis=1) * display.factor,
        catch.numbers.sum(axis=1) * display.factor,
    )
    top.bar(catch.years, landed - yearly, color=BLUE, label="Supplied by the model")
    top.bar(catch.years, yearly, bottom=landed - yearly, color=RED, label="Shortfall")
    top.set_ylabel(axis_label("Catch", display))
    share = 100 * missing.to_numpy() / np.where(catch.numbers > 0, catch.numbers, np.nan)
    _heat_map(results, figure, bottom, share, "Shortfall (% of the cell)", "Oranges")
    legend(figure, top)
    total = (
        f"It is {percent(summary['catch_shortfall'])} of all fish landed, in "
        f"{summary['shortfall_cells']} cells, and largest in {yearly.idxmax()}."
    )
    caption = f"The catch shortfall: where more fish were landed than the model holds. {total}"
    return Chart(figure, caption, f"Catch shortfall by year and length. {total}")


def linf_selectivity(results: StockResults) -> Chart | None:
    base = Variant("base", "Base", results.assumptions, results.base)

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
    effect = (
        f"The oldest age is selected at {percent(oldest[0])} of the peak under the lowest L∞, and "
        f"at {percent(oldest[-1])} under the highest."
    )
    caption = f"Selectivity at length and at age, averaged over years, under each L∞. {effect}"
    return Chart(figure, caption, f"Selectivity under each L∞. {effect}")


FIGURES = (
    population.status,
    catch_and_indices,
    catch_at_length,
    length_at_age,
    population.index_fit,
    population.biomass,
    population.recruitment,
    population.exploitation,
    selectivity,
    population.targets,
    population.phase,
    shortfall,
    comparisons.retrospective,
    comparisons.sensitivity,
    linf_selectivity,
    diagnostics.jitter,
    diagnostics.profiles,
    diagnostics.hindcast,
    diagnostics.self_test,
    advice.posterior,
    advice.ensemble,
    advice.projections,
)
