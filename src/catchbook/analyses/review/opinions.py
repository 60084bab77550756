"""Where other assessments of a stock agree with the advice, and where they do not."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from catchbook.analyses.retrospective import retrospective
from catchbook.analyses.review.diagnostics import fit_checks, retrospective_check
from catchbook.analyses.review.verdict import prior_conflicts
from catchbook.analyses.review.warnings import status_of
from catchbook.results.run import StoredRun
from catchbook.results.stock import StockResults
from catchbook.wording import listed, number, percent, symbol


class Opinion(NamedTuple):
    disagrees: bool
    sentence: str


def verdicts(results: StockResults) -> list[Opinion]:
    """One for each other assessment. Disagreements come first."""
    gaps: dict[str, list[str]] = {}
    for label, quantity, when, theirs, ours in _comparisons(results):
        gap = _gap(results, quantity, when, theirs, ours)
        gaps.setdefault(label, [])
        if gap:
            gaps[label].append(gap)
    folders = {label: folder for folder, label in results.opinions.items()}
    sentences = []
    for label, its_gaps in gaps.items():
        text = (
            f"disagrees: it puts {', and '.join(its_gaps)}"
            if its_gaps
            else "agrees, within our interval"
        )
        if label in folders and (failed := _failures(results, folders[label])):
            text += f", but it fails its own checks: {'; '.join(failed)}"
        sentences.append(Opinion(bool(its_gaps), f"{label} {text}."))
    return sorted(sentences, key=lambda opinion: not opinion.disagrees)


def _failures(results: StockResults, folder: str) -> list[str]:
    """Those of another model's fit, by the diagnostics of a fit and its retrospective."""
    thresholds = results.thresholds
    run = StoredRun(results.folder / "runs" / folder)
    peels = [StoredRun(results.folder / "runs" / peel) for peel in results.opinion_peels]
    retrospective_summary, _ = retrospective(run, peels)
    pattern = retrospective_check(retrospective_summary, thresholds)
    clauses = [f"Mohn's rho is {number(pattern.statistic, 2)}"] if pattern.verdict == "fail" else []
    clauses += prior_conflicts(run, thresholds.prior_conflict)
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
        compared = set()
        for label, their_rows in rows.groupby("label", sort=False):
            ours = advice.yearly(quantity)
            theirs = their_rows.set_index("year")["value"]
            if len(years := ours.index.intersection(theirs.index)):
                compared.add(label)
                yield (
                    label,
                    quantity,
                    f" in {years.max()}",
                    theirs[years.max()],
                    ours.loc[years.max()],
                )
        for label, reference in results.settings["references"].items():
            if (
                quantity in reference["estimates"]
                and quantity in advice.draws
                and label not in compared
            ):
                latest = advice.estimate(quantity).rename({"median": "value"})
                yield label, quantity, "", reference["estimates"][quantity], latest


def _gap(results: StockResults, quantity: str, when: str, theirs: float, ours: pd.Series) -> str:
    """A clause on how their value differs from ours, or nothing if it agrees."""
    outside = not ours["lower"] <= theirs <= ours["upper"]
    lines = results.status_lines
    if quantity == "spawning_biomass":
        amount = results.display(quantity).amount(theirs)
        ratio = theirs / ours["value"]
        size = f"{number(ratio, 2)} times ours" if ratio > 1 else f"{percent(ratio)} of ours"
        return f"spawning biomass{when} at {amount}, {size}" if outside else ""
    text = f"{symbol(quantity)}{when} at {percent(theirs)}"
    if (verdict := status_of(theirs, lines)) != status_of(ours["value"], lines):
        return f"{text}, {verdict}"
    return f"{text}, outside our interval" if outside else ""
