"""One diagnostic's outcome."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["pass", "caution", "fail", "not testable", "not run"]


@dataclass(frozen=True)
class Check:
    test: str
    subject: str
    verdict: Verdict
    statistic: float | None = None
    finding: str = ""


def passed(has_passed: bool) -> Verdict:
    return "pass" if has_passed else "fail"


def graded(value: float, caution: float, failure: float) -> Verdict:
    """Higher is worse."""
    if value > failure:
        return "fail"
    return "caution" if value > caution else "pass"
