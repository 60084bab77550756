"""Figures of age compositions and of selectivity at age."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from catchbook.figures.axes import edges_around, heat_map, period_means, year_axis
from catchbook.figures.colours import BLUE, INK, ORANGE
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.run import RunResult
from catchbook.results.stock import StockResults, Variant
from catchbook.wording import number, percent

_MOST_RUNS = 5
_LARGEST_RESIDUAL = 4


def _stack(count: int) -> tuple[Figure, Any]:
    return panels(count, 1, min(0.7 + 1.9 * count, 8.2), sharex=True)


def _age_axis(axes: Axes) -> None:
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.set_ylabel("Age")


def _bubbles(axes: Axes, areas: pd.DataFrame, years: int, **style: Any) -> None:
    """An area of 1 about fills a cell."""
    cells = areas.stack().dropna()
    full = min(420 / years, 110 / areas.columns.size + 2) ** 2
    year = cells.index.get_level_values("year")
    age = cells.index.get_level_values("age")
    axes.scatter(year, age, full * cells, linewidths=0.6, **style)
    axes.grid(False)
    _age_axis(axes)


def _year_count(result: RunResult) -> int:
    return int(result.summary["last_year"] - result.summary["first_year"] + 1)


def age_compositions(results: StockResults) -> Chart:
    fleets = results.base.fleets_with("observed_proportion")
    figure, axes = _stack(len(fleets))
    for fleet, panel in zip(fleets, axes, strict=True):
        shares = results.base.matrix("observed_proportion", "age", fleet)
        _bubbles(panel, 3 * shares, _year_count(results.base), color=BLUE, alpha=0.6)
        panel.set_title(short(fleet))
    year_axis(axes[-1])
    fishery = results.base.matrix("observed_proportion", "age").mean()
    commonest = f"Age {fishery.idxmax()} is commonest in the catch, at {percent(fishery.max())}."
    return Chart(
        figure,
        "Observed ages. Area is the share of the year's fish; cohorts run diagonally.",
        "Age compositions by fleet and year.",
        commonest,
    )


def _residual_chart(cases: dict[str, tuple[RunResult, str]], subject: str) -> Chart:
    figure, axes = _stack(len(cases))
    beyond = []
    for (title, (result, fleet)), panel in zip(cases.items(), axes, strict=True):
        residuals = result.matrix("age_residual", "age", fleet)
        areas = residuals.abs().clip(upper=_LARGEST_RESIDUAL) / 3
        _bubbles(panel, areas[residuals > 0], _year_count(result), color=BLUE)
        _bubbles(
            panel, areas[residuals < 0], _year_count(result), facecolors="none", edgecolors=ORANGE
        )
        errors = result.estimates.query("quantity == 'sigma_ages' and index == @fleet")["value"]
        panel.set_title(short(title, 60) + "".join(f", σ = {number(sigma)}" for sigma in errors))
        beyond.append(percent((residuals.stack().dropna().abs() > 2).mean()))
    year_axis(axes[-1])
    keys = [
        Line2D([], [], marker="o", ls="", color=BLUE, ms=6, label="More than fitted"),
        Line2D(
            [], [], marker="o", ls="", color=ORANGE, mfc="none", ms=6, label="Fewer than fitted"
        ),
    ]
    figure.legend(handles=keys, loc="outside upper left", ncols=2)
    large = f"From the top, the shares beyond ±2 are {', '.join(beyond)}."
    return Chart(
        figure,
        f"Standardised residuals of {subject}. Area is the residual's size, up to "
        f"{_LARGEST_RESIDUAL}. Bands or patches of one sign are misfit.",
        f"Residuals of {subject}, by year and age.",
        large,
    )


def age_residuals(results: StockResults) -> Chart:
    fleets = results.base.fleets_with("age_residual")
    return _residual_chart({fleet: (results.base, fleet) for fleet in fleets}, "each fleet's ages")


def age_fit(results: StockResults) -> Chart:
    means = results.base.mean_ages()
    height = min(0.7 + 1.6 * len(means), 8.2)
    figure, axes = panels(len(means), 2, height, sharex="col", width_ratios=[3, 2])
    for (fleet, mean), left, right in zip(means.items(), axes[::2], axes[1::2], strict=True):
        for side, style in (
            ("observed", {"marker": "o", "ls": "", "color": INK, "label": "Observed"}),
            ("predicted", {"color": BLUE, "label": "Fitted"}),
        ):
            left.plot(mean[side], **style)
            right.plot(
                100 * results.base.matrix(f"{side}_proportion", "age", fleet).mean(), **style
            )
        left.set(title=short(fleet), ylabel="Mean age")
        right.set(ylabel="Mean share (%)", ylim=(0, None))
    for panel in axes[-2:]:
        year_axis(panel)
    axes[-1].set_xlabel("Age")
    legend(figure, axes[0])
    fishery = next(iter(means.values()))
    typical = number((fishery["observed"] - fishery["predicted"]).abs().mean(), 2)
    miss = f"The fishery's mean age is missed by {typical} years on average."
    return Chart(
        figure,
        "Each year's mean age, and the ages averaged over years.",
        "Observed and fitted ages by fleet.",
        miss,
    )


def _selectivity_chart(cases: dict[str, pd.DataFrame], subject: str) -> Chart:
    height = min(0.4 + 1.9 * len(cases), 8.3)
    figure, axes = panels(len(cases), 2, height, width_ratios=[5, 4])
    for (title, matrix), left, right in zip(cases.items(), axes[::2], axes[1::2], strict=True):
        heat_map(
            figure, left, matrix.index, edges_around(matrix.columns), matrix.to_numpy(), "", "Blues"
        )
        left.set(title=short(title, 44), xlabel="")
        _age_axis(left)
        year_axis(right)
        period_means(right, matrix, "", 3)
        right.legend(
            fontsize=6.5,
            ncols=3,
            loc="lower center",
            bbox_to_anchor=(0.45, 1),
            columnspacing=0.8,
            handlelength=1,
        )
    axes[-2].set_xlabel("Year")
    axes[-1].set_xlabel("Age")
    peaks = np.array(next(iter(cases.values())).idxmax(axis=1))
    spread = f"In the top row, the most selected age ranges from {peaks.min()} to {peaks.max()}."
    return Chart(
        figure,
        f"Selectivity of {subject}, by year and averaged over periods.",
        f"Selectivity of {subject}.",
        spread,
    )


def selectivity(results: StockResults) -> Chart:
    fleets = results.base.fleets_with("selectivity")
    matrices = {fleet: results.base.matrix("selectivity", "age", fleet) for fleet in fleets}
    return _selectivity_chart(matrices, "each fleet")


def selectivity_variants(results: StockResults) -> list[Variant]:
    """The base run, and the first few runs that change only the fishery's selectivity."""
    base = results.base_variant

    def rest(run: Variant) -> dict[str, object]:
        return {**run.settings, "fishery": {**run.settings["fishery"], "selectivity": None}}

    others = [
        run for run in results.variants if rest(run) == rest(base) and run.settings != base.settings
    ]
    return [base, *others][:_MOST_RUNS] if others else []


def selectivity_by_run(results: StockResults) -> Chart | None:
    runs = selectivity_variants(results)
    matrices = {run.marked_label: run.result.matrix("selectivity", "age") for run in runs}
    return _selectivity_chart(matrices, "the fishery under each form") if runs else None


def residuals_by_run(results: StockResults) -> Chart | None:
    cases = {run.marked_label: (run.result, "fishery") for run in selectivity_variants(results)}
    return _residual_chart(cases, "the fishery's ages under each form") if cases else None
