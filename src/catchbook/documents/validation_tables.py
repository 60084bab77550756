"""The validation's tables."""

import pandas as pd

from catchbook.documents.tables import Table
from catchbook.results.run import RunResult
from catchbook.results.validation import ValidationResults, scores_of
from catchbook.wording import LABELS, Display, number, percent

_SCORES = ["bias", "typical_error", "coverage", "converged"]
_HEADINGS = ["Bias", "Typical error", "Coverage", "Converged"]


def _cells(row: pd.Series) -> list[str]:
    shown = (f"{row[name]:.1%}" if pd.notna(row[name]) else "n/a" for name in _SCORES)
    return [text.replace("-", "−") for text in shown]


def simulated(results: ValidationResults) -> Table:
    scores = results.scores().sort_index(level="quantity", sort_remaining=False, kind="stable")
    rows = [[LABELS[quantity], name, *_cells(row)] for (name, quantity), row in scores.iterrows()]
    caption = f"The last year of {results.settings['simulated_stocks']} simulated stocks."
    return Table(caption, ["Quantity", "Estimator", *_HEADINGS], rows, "llrrrr")


def _of_depletion(trials: pd.DataFrame, caption: str, by: str = "estimator") -> Table:
    if "quantity" in trials:
        trials = trials[trials["quantity"] == "depletion"]
    counts = trials[by].value_counts()
    rows = [
        [name, str(counts[name]), *_cells(row), percent(row["far_out"]), number(row["width"], 2)]
        for name, row in scores_of(trials, by).iterrows()
    ]
    headings = ["Estimator" if by == "estimator" else "Source", "Fits", *_HEADINGS]
    return Table(caption, [*headings, "Out by 2×", "Median width"], rows, "lrrrrrrr")


def test_bed(results: ValidationResults) -> Table | None:
    if not results.test_bed:
        return None
    caption = f"Final depletion of the test bed's {len(results.test_bed_truths)} simulated stocks."
    return _of_depletion(results.test_bed_trials, caption)


def test_bed_biomass(results: ValidationResults) -> Table | None:
    if not results.test_bed:
        return None
    trials = results.test_bed_trials
    if (trials := trials[trials["quantity"] == "spawning_biomass"]).empty:
        return None
    scores = scores_of(trials, "estimator")
    rows = [[name, *_cells(row), percent(row["far_out"])] for name, row in scores.iterrows()]
    caption = "Final spawning biomass on the test bed, by the estimators that count it as it does."
    return Table(caption, ["Estimator", *_HEADINGS, "Out by 2×"], rows, "lrrrrr")


def by_source(results: ValidationResults) -> Table | None:
    if not results.test_bed:
        return None
    *_, last = results.settings["estimators"]
    trials = results.test_bed_trials
    caption = f"Final depletion by {last}, by the real stock that each was simulated from."
    return _of_depletion(trials[trials["estimator"] == last], caption, by="source")


def real_scores(results: ValidationResults) -> Table | None:
    if results.real_trials.empty:
        return None
    caption = "Final depletion of the real stocks, against the official estimates."
    return _of_depletion(results.real_trials, caption)


def wrongly_told(results: ValidationResults) -> Table | None:
    if not results.wrongly_told:
        return None
    times = results.settings["wrong_life_histories"]
    caption = f"Final depletion of the real stocks, each with {times} wrong life histories."
    return _of_depletion(results.wrongly_told_trials, caption)


def by_selectivity(results: ValidationResults) -> Table:
    scores = results.scores("domed").xs("depletion", level="quantity")
    scores = scores.sort_index(level="domed", sort_remaining=False, kind="stable")
    rows = [
        ["Domed" if domed else "Flat-topped", name, *_cells(row)]
        for (name, domed), row in scores.iterrows()
    ]
    caption = "Depletion of the simulated stocks, by their true selectivity."
    return Table(caption, ["Selectivity", "Estimator", *_HEADINGS], rows, "llrrrr")


def real(results: ValidationResults) -> Table | None:
    rows = []
    for stock, fits in results.fits.items():
        for name, fit in fits.items():
            year = fit.summary["last_year"]
            official = results.official(stock).get(year)
            rows.append([f"{stock}, {year}", number(official, 2), name, *_against(fit, official)])
    headings = ["Stock", "Official", "Estimator", "Estimate", "Interval", "Difference", "Inside"]
    return Table("Final depletion of the real stocks.", headings, rows, "lrlrrrl") if rows else None


def _against(fit: RunResult, official: float | None) -> list[str]:
    if not fit.summary["converged"]:
        return ["failed", "", "", ""]
    row = fit.estimate("depletion")
    estimate = [number(row["value"]), Display(1, "").span(row["lower"], row["upper"])]
    if official is None:
        return [*estimate, "", ""]
    inside = row["lower"] <= official <= row["upper"]
    return [*estimate, percent(row["value"] / official - 1), "yes" if inside else "no"]


def aged(results: ValidationResults) -> Table | None:
    rows = []
    for stock, (fit, reference) in results.aged_fits.items():
        errors = (fit.yearly("spawning_biomass")["value"] / reference - 1).dropna()
        cells = ["no reference" if fit.summary["converged"] else "failed", ""]
        if fit.summary["converged"] and len(errors):
            cells = [
                f"{e:z.1%}".replace("-", "−") for e in (errors.abs().median(), errors.iloc[-1])
            ]
        rows.append([stock, f"{fit.summary['first_year']}–{fit.summary['last_year']}", *cells])
    caption = "Spawning biomass by catch at age, against each stock's reference."
    headings = ["Stock", "Years", "Median absolute difference", "In the last year"]
    return Table(caption, headings, rows, "llrr") if rows else None


TABLES = (
    test_bed,
    test_bed_biomass,
    by_source,
    real_scores,
    wrongly_told,
    simulated,
    by_selectivity,
    real,
    aged,
)
