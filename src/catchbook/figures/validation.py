"""The validation's figures."""

import math

import numpy as np
import pandas as pd

from catchbook.figures.axes import log_axis, series_with_band, year_axis
from catchbook.figures.colours import INK, PALETTE
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.validation import ValidationResults
from catchbook.wording import percent

_FARTHEST = 10  # times the truth
_HIGHEST = 1.5  # depletion


def simulated(results: ValidationResults) -> Chart:
    names = list(results.simulated)
    trials = results.trials[results.trials["converged"]]
    figure, axes = panels(2, len(names), 4.6, sharex=True, sharey=True)
    truth = results.trials.query("quantity == 'depletion'").groupby("stock")["truth"].first()
    for quantity, row in zip(("depletion", "spawning_biomass"), axes.reshape(2, -1), strict=True):
        for name, panel, colour in zip(names, row, PALETTE, strict=False):
            estimates = trials[(trials["estimator"] == name) & (trials["quantity"] == quantity)]
            ratio = (1 + estimates["error"]).clip(1 / _FARTHEST, _FARTHEST)
            panel.plot(
                truth[estimates["stock"]], ratio, "o", color=colour, markersize=2.2, alpha=0.7
            )
            panel.axhline(1, color=INK, linewidth=0.7)
            log_axis(panel, 1.4 / _FARTHEST, _FARTHEST / 1.4)
        row[0].set_ylabel(f"{quantity.replace('_', ' ').capitalize()}\nover the truth")
    for name, top, bottom in zip(names, *axes.reshape(2, -1), strict=True):
        top.set_title(short(name, 24))
        bottom.set_xlabel("True depletion")
    return Chart(
        figure,
        f"Each converged estimate over the truth, up to {_FARTHEST} times either way.",
        "Errors of each estimator against true depletion.",
        f"The median stock is at {percent(truth.median())} of its unfished level.",
    )


def test_bed(results: ValidationResults) -> Chart | None:
    if not results.test_bed:
        return None
    trials = results.test_bed_trials.query("converged and quantity == 'depletion'")
    names = list(results.settings["estimators"])
    rows = math.ceil(len(names) / 2)
    figure, axes = panels(rows, 2, 0.4 + 2.7 * rows, sharex=True, sharey=True)
    for name, panel, colour in zip(names, axes, PALETTE, strict=False):
        its = trials[trials["estimator"] == name]
        estimates = its["value"].clip(upper=_HIGHEST)
        panel.scatter(
            its["truth"],
            estimates,
            7,
            np.where(its["covered"], colour, "none"),
            edgecolors=colour,
            linewidths=0.6,
        )
        panel.axline((0, 0), slope=1, color=INK, linewidth=0.7)
        panel.set(title=short(name, 24), xlabel="True depletion", ylabel="Estimate")
        panel.label_outer()
    for unused in axes[len(names) :]:
        unused.set_visible(False)
    return Chart(
        figure,
        f"Each converged estimate, up to {_HIGHEST:g}. An open dot's interval misses the truth.",
        "Estimated against true depletion on the test bed.",
        f"The median stock's is {percent(results.test_bed_truths.median())}.",
    )


def real(results: ValidationResults) -> Chart | None:
    if not results.fits:
        return None
    rows = math.ceil(len(results.fits) / 2)
    figure, axes = panels(rows, 2, min(0.5 + 2.1 * rows, 8.5))
    for (stock, fits), panel in zip(results.fits.items(), axes, strict=False):
        for name, colour in zip(results.settings["estimators"], PALETTE, strict=False):
            if (fit := fits.get(name)) and fit.summary["converged"]:
                series_with_band(panel, fit.yearly("depletion"), 1, colour, short(name), 1.1)
        official: pd.Series = results.official(stock)
        style = "--" if len(official) > 2 else "o"
        panel.plot(official, style, color=INK, markersize=5, label="Official")
        panel.set(title=short(stock), ylabel="Depletion")
        panel.set_ylim(0, min(panel.get_ylim()[1], _HIGHEST))
        year_axis(panel, False)
    for unused in axes[len(results.fits) :]:
        unused.set_visible(False)
    legend(figure, *axes)
    return Chart(
        figure,
        "Depletion by each estimator that converged, with its interval, and the official estimate.",
        "Estimated and official depletion by year.",
    )


def aged(results: ValidationResults) -> Chart | None:
    if not results.aged_fits:
        return None
    count = len(results.aged_fits)
    figure, axes = panels(math.ceil(count / 2), 2, min(0.5 + 0.95 * (count + 1), 8.5))
    for (stock, (fit, reference)), panel in zip(results.aged_fits.items(), axes, strict=False):
        series_with_band(panel, fit.yearly("spawning_biomass"), 1e-3, label="Catch at age")
        panel.plot(reference / 1e3, "--", color=INK, linewidth=1, label="Reference")
        panel.set(title=short(stock), ylabel="Thousand t")
        panel.set_ylim(0, max(panel.get_ylim()[1], 1.05e-3 * max(reference, default=0)))
        year_axis(panel, False)
    for unused in axes[count:]:
        unused.set_visible(False)
    legend(figure, *axes)
    text = "Spawning biomass of the imported stocks, with its interval, and their references."
    return Chart(figure, text, "Estimated and reference spawning biomass by year.")


FIGURES = {test_bed: True, simulated: True, real: False, aged: False}
"""Each with whether its data are simulated."""
