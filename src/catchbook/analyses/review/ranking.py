"""All of a stock's warnings, with those first that could change the decision most."""

from collections.abc import Iterator

from catchbook.analyses.review import warnings
from catchbook.analyses.review.warnings import (
    GRAVE,
    NOTABLE,
    ROUTINE,
    SERIOUS,
    RankedWarning,
    log_gap,
)
from catchbook.results.stock import StockResults
from catchbook.wording import listed, number, percent, symbol

# These failures already have a warning of their own.
_SAID_ELSEWHERE = {"Gradient", "Derivatives", "Hessian", "Retrospective"}
_SAID_ELSEWHERE |= {"Residual size", "Prior against estimate", "Self-test"}
# A better optimum would change every number. The rest only cast doubt.
_WEIGHTY = {"Jitter", "Profile", "Ensemble", "Leaving out"}
_APART = log_gap(1.25, 1)
_DECADE = 10
_BEYOND_THE_RECORD = 2
_LEAST_SHOWN = 0.15
_MOST_SHOWN = 5
_ROOM = 850


def ranked(results: StockResults, data_warnings: list[str]) -> list[RankedWarning]:
    earned = [
        *warnings.fit_warnings(results.base, results.thresholds),
        *warnings.sensitivity_warnings(results.base, results.variants, results.status_lines),
        *warnings.retrospective_warnings(results.json("retrospective"), results.thresholds),
        *_of_diagnostics(results),
        *_of_advice(results),
        *_of_forecast(results),
        *_of_inputs(results, data_warnings),
    ]
    return sorted(earned, key=lambda warning: -warning.weight)


def before_the_checks(results: StockResults, data_warnings: list[str]) -> list[RankedWarning]:
    """Those that the inputs and the base fit earn, unless they are routine."""
    earned = [
        *warnings.fit_warnings(results.base, results.thresholds),
        *_of_inputs(results, data_warnings),
    ]
    weighty = [warning for warning in earned if warning.weight >= _LEAST_SHOWN]
    return sorted(weighty, key=lambda warning: -warning.weight)


def for_first_page(ranked_warnings: list[RankedWarning]) -> list[RankedWarning]:
    """As many of the weightiest as leave the summary on one page."""
    shown: list[RankedWarning] = []
    for warning in ranked_warnings[:_MOST_SHOWN]:
        if warning.weight < _LEAST_SHOWN or (shown and len("".join([*shown, warning])) > _ROOM):
            break
        shown.append(warning)
    return shown


def _of_inputs(results: StockResults, data_warnings: list[str]) -> list[RankedWarning]:
    of_cleaning = [notice.text for notice in results.data.notices if notice.kind == "warning"]
    texts = [*results.settings["text"]["caveats"], *data_warnings, *of_cleaning]
    return [RankedWarning(text, GRAVE) for text in texts]


def _of_diagnostics(results: StockResults) -> Iterator[RankedWarning]:
    failed = results.table("diagnostics").query("verdict == 'fail'")
    if len(biased := failed[failed["test"] == "Self-test"]):
        errors = [
            f"{subject} {percent(abs(bias))} too {'high' if bias > 0 else 'low'}"
            for subject, bias in zip(biased["subject"], biased["statistic"], strict=True)
        ]
        text = f"On data simulated from this fit, the model finds {listed(errors)}."
        yield RankedWarning(text, max(log_gap(1 + bias, 1) for bias in biased["statistic"]))
    failed = failed[~failed["test"].isin(_SAID_ELSEWHERE)]
    for weighty, rows in failed.groupby(failed["test"].isin(_WEIGHTY)):
        names = [
            f"{test.lower()} ({listed(subjects)})".removesuffix(" ()")
            for test, subjects in rows.groupby("test", sort=False)["subject"]
        ]
        yield RankedWarning(
            f"Failed diagnostics: {listed(names)}.", SERIOUS if weighty else 2 * ROUTINE
        )


def _of_advice(results: StockResults) -> Iterator[RankedWarning]:
    quantity = results.status_quantity
    if results.has("posterior"):
        for text in results.base.summary.get("posterior_warnings", []):
            yield RankedWarning(text, ROUTINE)
        median = results.table("posterior/draws")[quantity].median()
        if log_gap(median, results.base.summary[quantity]) > _APART:
            text = (
                f"The posterior's median {symbol(quantity)} is {number(median)}, against "
                f"{number(results.base.summary[quantity])} in the base fit. The advice does not "
                "rest on the posterior."
            )
            yield RankedWarning(text, ROUTINE)
    if results.has("projections") and (
        dropped := results.analysis("projections")["options_without_target"]
    ):
        text = f"{listed(dropped)} could not be projected: some draws have no target F."
        yield RankedWarning(text, NOTABLE)
    for folder, label in results.opinions.items():
        if not results.json(f"runs/{folder}/summary")["converged"]:
            yield RankedWarning(
                f"{label} did not converge, so it gives no second opinion.", NOTABLE
            )


def _of_forecast(results: StockResults) -> Iterator[RankedWarning]:
    """A forecast that goes where the stock has not been rests on the curve, not on data."""
    if (table := results.decision_table) is None:
        return
    fished = table[table["catch"] > 0]
    best = results.base.yearly("recruitment")["value"].iloc[-_DECADE:].max()
    is_surveyed = results.analysis("projections")["recruitment"].get("is_first_surveyed")
    forecast = fished[fished["year"] > results.base.summary["last_year"] + bool(is_surveyed)]
    if len(above := forecast[forecast["recruitment"] > best]):
        text = (
            f"Forecast recruitment exceeds the best of the last {_DECADE} years: with fishing, its "
            f"median does so as early as {above['year'].min()}. If recruitment stays as it has "
            "been, the projections are too hopeful; projections.recruitment_years resamples "
            "a stated period."
        )
        yield RankedWarning(text, NOTABLE)
    record = results.table("advice/series").query("quantity == 'depletion'")["median"].max()
    if (multiple := fished["depletion"].max() / record) > _BEYOND_THE_RECORD:
        text = (
            f"Even with fishing, projected spawning biomass reaches {number(multiple, 2)} times "
            "the largest on record. The data say nothing of so large a stock."
        )
        yield RankedWarning(text, NOTABLE)
