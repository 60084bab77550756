"""Where other assessments of a stock agree with the advice, and where they do not."""

from collections.abc import Iterator

import pandas as pd

from catchbook.analyses.diagnostics import fit_checks, retrospective_check
from catchbook.analyses.retrospective import retrospective
from catchbook.analyses.review.verdict import far_from_priors
from catchbook.analyses.warnings import status_of
from catchbook.results.run import StoredRun
from catchbook.results.stock import StockResults
from catchbook.wording import listed, number, percent, symbol


def verdicts(results: StockResults) -> list[tuple[bool, str]]:
    """For each other assessment, whether it disagrees, and a sentence. Disagreements come first."""
    gaps: dict[str, list[str]] = {}
    for label, quantity, when, theirs, ours in _comparisons(results):
        gap = _gap(results, quantity, when, theirs, ours)
        gaps[label] = gaps.get(label, []) + [gap] * bool(gap)
    folders = {label: folder for folder, label in results.opinions.items()}
    sentences = []
    for label, own in gaps.items():
        text = f"disagrees: it puts {', and '.join(own)}" if own else "agrees, within our interval"
        if label in folders and (failed := _failures(results, folders[label])):
            text += f", but it fails its own checks: {'; '.join(failed)}"
        sentences.append((bool(own), f"{label} {text}."))
    return sorted(sentences, key=lambda each: not each[0])


def _failures(results: StockResults, folder: str) -> list[str]:
    """Those of another model's fit, by the diagnostics of a fit and its retrospective."""
    thresholds = results.settings["thresholds"]
    run = StoredRun(results.folder / "runs" / folder)
    peels = [StoredRun(results.folder / "runs" / peel) for peel in results.opinion_peels]
    pattern = retrospective_check(retrospective(run, peels)[0], thresholds)
    clauses = [f"Mohn's rho is {number(pattern.statistic, 2)}"] if pattern.verdict == "fail" else []
    if far := far_from_priors(run, thresholds["prior_conflict"]):
        clauses.append(far)
    tolerance = results.json(f"runs/{folder}/settings")["settings"]["fit"]["gradient_tolerance"]
    others = [
        f"{check.test.lower()} ({check.subject})"
        for check in fit_checks(run, tolerance, thresholds)
        if check.verdict == "fail" and check.test != "Prior against estimate"
    ]
    return [*clauses, listed(others, 3)] if others else clauses


def _comparisons(results: StockResults) -> Iterator[tuple[str, str, str, float, pd.Series]]:
    """In the last year that each shares with us."""
    if not (advice := results.advice):
        return
    for quantity in dict.fromkeys((advice.quantity, "spawning_biomass")):
        rows = results.other_series.query("quantity == @quantity")
        seen = set()
        for label, own in rows.groupby("label", sort=False):
            ours = advice.yearly(quantity)
            theirs = own.set_index("year")["value"]
            if len(years := ours.index.intersection(theirs.index)):
                seen.add(label)
                yield (
                    label,
                    quantity,
                    f" in {years.max()}",
                    theirs[years.max()],
                    ours.loc[years.max()],
                )
        for label, given in results.settings["references"].items():
            if quantity in given["estimates"] and quantity in advice.draws and label not in seen:
                latest = advice.estimate(quantity).rename({"median": "value"})
                yield label, quantity, "", given["estimates"][quantity], latest


def _gap(results: StockResults, quantity: str, when: str, theirs: float, ours: pd.Series) -> str:
    outside = not ours["lower"] <= theirs <= ours["upper"]
    lines = results.settings["status"]
    if quantity != results.status_quantity:
        amount = results.display(quantity).amount(theirs)
        ratio = theirs / ours["value"]
        size = f"{number(ratio, 2)} times ours" if ratio > 1 else f"{percent(ratio)} of ours"
        return f"spawning biomass{when} at {amount}, {size}" * outside
    text = f"{symbol(quantity)}{when} at {percent(theirs)}"
    if (verdict := status_of(theirs, lines)) != status_of(ours["value"], lines):
        return f"{text}, {verdict}"
    return f"{text}, outside our interval" * outside
