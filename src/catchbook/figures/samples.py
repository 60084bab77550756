"""The fit to samples of lengths and of ages. Each figure has a panel for each gear."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from catchbook.data.tables.vocabulary import FEMALE, MALE
from catchbook.figures.axes import year_axis
from catchbook.figures.colours import BLUE, INK, ORANGE
from catchbook.figures.style import Chart, legend, short, small_multiples
from catchbook.results.run import RunResult
from catchbook.results.stock import StockResults
from catchbook.wording import number, percent

_SEXES = {"": ("Unsexed", INK), f" ({FEMALE})": ("Females", ORANGE), f" ({MALE})": ("Males", BLUE)}
_QUANTITIES = {"length": ("share", "effective_size"), "age": ("proportion", "effective_ages")}
_LARGEST_RESIDUAL = 4


def gear_panels(
    gears: Iterable[str], x: str, y: str, **options: Any
) -> tuple[Figure, dict[str, Any]]:
    gears = list(gears)
    figure, axes = small_multiples(len(gears), x, y, **options)
    figure.set_figheight(max(figure.get_figheight(), 2.8))
    for gear, panel in zip(gears, axes, strict=True):
        panel.set_title(short(gear, 26))
        if x == "Year":
            year_axis(panel, bool(panel.get_xlabel()))
    return figure, dict(zip(gears, axes, strict=True))


def gears_with(result: RunResult, quantity: str) -> list[str]:
    series = result.fleets_with(quantity)
    return list(
        dict.fromkeys(s.removesuffix(f" ({FEMALE})").removesuffix(f" ({MALE})") for s in series)
    )


def axis_name(results: StockResults, axis: str) -> str:
    return "Age (years)" if axis == "age" else f"Length ({results.base.summary['units']['length']})"


def _by_sex(result: RunResult, quantity: str, gear: str) -> Iterator[tuple[str, str, str]]:
    """A gear's series of samples, with the label and colour of each."""
    present = result.fleets_with(quantity)
    return ((gear + ending, *style) for ending, style in _SEXES.items() if gear + ending in present)


@dataclass(frozen=True)
class _Compositions:
    results: StockResults
    axis: str

    @cached_property
    def gears(self) -> list[str]:
        return gears_with(self.results.base, _QUANTITIES[self.axis][1])

    def by_sex(self, gear: str) -> Iterator[tuple[str, str, str]]:
        return _by_sex(self.results.base, _QUANTITIES[self.axis][1], gear)

    def fish(self, side: str, series: str) -> pd.DataFrame:
        """Effective numbers, by year and bin."""
        base = self.results.base
        share, size = _QUANTITIES[self.axis]
        rows = base.matrices
        sizes = rows[(rows["quantity"] == size) & (rows["fleet"] == series)].set_index("year")
        return base.matrix(f"{side}_{share}", self.axis, series).mul(sizes["value"], axis=0)

    def fish_of_all_sexes(self, side: str, gear: str) -> pd.DataFrame:
        by_sex = [self.fish(side, series) for series, _, _ in self.by_sex(gear)]
        return pd.concat(by_sex).groupby("year").sum()

    def pooled(self) -> Chart | None:
        if not self.gears:
            return None
        figure, axes = gear_panels(self.gears, axis_name(self.results, self.axis), "Share (%)")
        for gear, panel in axes.items():
            for series, label, colour in self.by_sex(gear):
                seen = self.fish("observed", series).sum()
                fitted = self.fish("predicted", series).sum()
                panel.plot(100 * seen / seen.sum(), "o", color=colour, markersize=2)
                panel.plot(100 * fitted / fitted.sum(), color=colour, linewidth=1, label=label)
            panel.set_ylim(0, None)
        legend(figure, *axes.values())
        return Chart(
            figure,
            f"Observed (points) and fitted (lines) {self.axis}s, pooled over the years.",
            f"Observed and fitted {self.axis} compositions by gear.",
        )

    def means(self, gear: str) -> Iterator[tuple[pd.DataFrame, str, str]]:
        """By year: the columns observed, predicted and se."""
        for series, label, colour in self.by_sex(gear):
            seen, fitted = (self.fish(side, series) for side in ("observed", "predicted"))
            bins = seen.columns.to_numpy(float)
            fish = seen.sum(axis=1)
            predicted = fitted @ bins / fish
            se = np.sqrt((fitted @ bins**2 / fish - predicted**2).clip(lower=0) / fish)
            means = {"observed": seen @ bins / fish, "predicted": predicted, "se": se}
            yield pd.DataFrame(means), label, colour

    def residuals(self) -> Chart | None:
        if not self.gears:
            return None
        name = axis_name(self.results, self.axis)
        figure, axes = gear_panels(self.gears, "Year", name, sharey=True)
        sizes = []
        for gear, panel in axes.items():
            seen = self.fish_of_all_sexes("observed", gear)
            fitted = self.fish_of_all_sexes("predicted", gear)
            residuals = (seen - fitted) / np.sqrt(fitted.where(fitted > 0))
            sizes.append(residuals.abs().to_numpy()[fitted.to_numpy() >= 1])
            years = np.arange(seen.index.min(), seen.index.max() + 2)
            cells = residuals.reindex(years[:-1]).to_numpy().T
            limits = {"vmin": -_LARGEST_RESIDUAL, "vmax": _LARGEST_RESIDUAL}
            mesh = panel.pcolormesh(years - 0.5, _edges(seen.columns), cells, cmap="RdBu", **limits)
            panel.grid(False)
        figure.colorbar(mesh, ax=list(axes.values()), label="Residual", extend="both", aspect=30)
        beyond = np.concatenate(sizes) > 2
        finding = ""
        if beyond.size:
            finding = f"Of the cells that expect a fish, {percent(beyond.mean())} lie beyond ±2."
        return Chart(
            figure,
            f"Pearson residuals of the {self.axis}s, with the sexes pooled. Blue is more fish than "
            "fitted. Diagonal bands are misfitted cohorts, and horizontal ones misfitted "
            "selectivity.",
            f"Residuals of the {self.axis}s by gear, year and {self.axis}.",
            finding,
        )


def _edges(midpoints: pd.Index) -> np.ndarray:
    middles = midpoints.to_numpy(float)
    inner = (middles[:-1] + middles[1:]) / 2
    return np.concatenate([[2 * middles[0] - inner[0]], inner, [2 * middles[-1] - inner[-1]]])


def _mean_ages(result: RunResult, gear: str, by: str) -> Iterator[tuple[pd.DataFrame, str, str]]:
    """Of ages that are conditional on length, by `year` or `length`, over all of the other."""
    rows = result.matrices
    for series, label, colour in _by_sex(result, "aged_fish", gear):
        its_rows = rows[(rows["fleet"] == series) & rows["quantity"].str.contains("mean_age|aged_")]
        cells = its_rows.pivot(index=["year", "length"], columns="quantity", values="value")
        shares = cells["aged_fish"] / cells["aged_fish"].groupby(by).transform("sum")
        means = {
            "observed": (shares * cells["observed_mean_age"]).groupby(by).sum(),
            "predicted": (shares * cells["predicted_mean_age"]).groupby(by).sum(),
            "se": np.sqrt(((shares * cells["mean_age_sd"]) ** 2).groupby(by).sum()),
        }
        yield pd.DataFrame(means), label, colour


def _means_chart(
    means: dict[str, Iterator[tuple[pd.DataFrame, str, str]]], x: str, y: str, subject: str
) -> Chart | None:
    if not means:
        return None
    figure, axes = gear_panels(means, x, y)
    scores = []
    for gear, panel in axes.items():
        for rows, label, colour in means[gear]:
            panel.plot(rows["observed"], "o", color=colour, markersize=2)
            panel.plot(rows["predicted"], color=colour, linewidth=1, label=label)
            scores.append((rows["observed"] - rows["predicted"]) / rows["se"].where(rows["se"] > 0))
            bars = rows["observed"] - 2 * rows["se"], rows["observed"] + 2 * rows["se"]
            panel.vlines(rows.index, *bars, color=colour, linewidth=0.6, alpha=0.4)
    legend(figure, *axes.values())
    spread = np.sqrt((pd.concat(scores) ** 2).mean())
    return Chart(
        figure,
        f"Observed (points) and fitted (lines) {subject}, with bars of ±2 standard errors at the "
        "effective sample sizes.",
        f"Observed and fitted {subject}, by gear.",
        f"The residuals are {number(spread, 2)} times as large as those errors imply.",
    )


def length_fit(results: StockResults) -> Chart | None:
    return _Compositions(results, "length").pooled()


def mean_length(results: StockResults) -> Chart | None:
    lengths = _Compositions(results, "length")
    means = {gear: lengths.means(gear) for gear in lengths.gears}
    return _means_chart(
        means, "Year", f"Mean {axis_name(results, 'length').lower()}", "mean length"
    )


def length_residuals(results: StockResults) -> Chart | None:
    return _Compositions(results, "length").residuals()


def age_fit(results: StockResults) -> Chart | None:
    return _Compositions(results, "age").pooled()


def mean_age(results: StockResults) -> Chart | None:
    ages = _Compositions(results, "age")
    means = {gear: ages.means(gear) for gear in ages.gears}
    for gear in gears_with(results.base, "aged_fish"):
        name = f"{gear}, at length" if gear in means else gear
        means[name] = _mean_ages(results.base, gear, "year")
    return _means_chart(means, "Year", "Mean age (years)", "mean age of the aged fish")


def age_residuals(results: StockResults) -> Chart | None:
    return _Compositions(results, "age").residuals()


def age_at_length(results: StockResults) -> Chart | None:
    gears = gears_with(results.base, "aged_fish")
    means = {gear: _mean_ages(results.base, gear, "length") for gear in gears}
    subject = "mean age at length, pooled over the years"
    return _means_chart(means, axis_name(results, "length"), "Mean age (years)", subject)


FIGURES = (
    length_fit,
    mean_length,
    length_residuals,
    age_fit,
    mean_age,
    age_residuals,
    age_at_length,
)
