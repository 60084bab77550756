"""How long steps have taken in this project, and so how long others are likely to."""

from contextlib import suppress
from pathlib import Path
from statistics import median

from catchbook.pipeline.runs import BASE
from catchbook.pipeline.validation.plan import TEST_BED
from catchbook.pipeline.view.step import Step
from catchbook.results.storage import read_json_or_empty, write_json

_RECORD = Path(".snakemake/catchbook/timings.json")
# These guesses are rounded from the builds of hake, jack mackerel and petrale sole.
_SMALL_REFIT_SECONDS = 0.5
_BASE_FIT_IN_REFITS = 3
_ANALYSES_IN_REFITS = {
    "advice": 2,
    "ensemble": 8,
    "jitter": 1,
    "posterior": 40,
    "profiles": 2,
    "projections": 3,
    "self_test": 5,
}
_REFITTING_LOOP_IN_REFITS = 40
# The validation has no base fit to go by. These are rounded from its steps on the bundled stocks.
_TEST_BED_STEP_SECONDS = 300
_OTHER_VALIDATION_STEP_SECONDS = 25


class Timings:
    """In seconds. They only inform the user: no result depends on them."""

    def __init__(self) -> None:
        self._by_group: dict[str, dict[str, float]] = read_json_or_empty(_RECORD)

    def note(self, step: Step, seconds: float) -> None:
        group = _group(step.subject, step.kind, step.variant)
        # Replaced and not changed, since another thread may be reading it.
        self._by_group[group] = self._by_group.get(group, {}) | {step.action: round(seconds, 2)}

    def save(self) -> None:
        with suppress(OSError):
            write_json(_RECORD, self._by_group)

    def expected(self, step: Step) -> float:
        """What it took last time; or else what the like of it took; or else a guess."""
        alike = self._timed(step.subject, step.kind, step.variant)
        if step.action in alike:
            return alike[step.action]
        if alike and step.kind != "fit":
            return median(alike.values())
        if step.is_validation:
            on_test_bed = step.variant.startswith(TEST_BED)
            return _TEST_BED_STEP_SECONDS if on_test_bed else _OTHER_VALIDATION_STEP_SECONDS
        return self._refit(step.subject) * _in_refits(step)

    def is_first_fit(self, step: Step) -> bool:
        return step.is_base_fit and not self._timed(step.subject, "fit", BASE)

    def _refit(self, subject: str) -> float:
        """A fit without its compiling, which is the quickest of them."""
        refits = self._timed(subject, "fit").values()
        base_fits = self._timed(subject, "fit", BASE).values()
        if refits:
            return min([*refits, *base_fits])
        return max(base_fits) / _BASE_FIT_IN_REFITS if base_fits else _SMALL_REFIT_SECONDS

    def _timed(self, subject: str, kind: str, variant: str = "") -> dict[str, float]:
        return self._by_group.get(_group(subject, kind, variant), {})


def _group(subject: str, kind: str, variant: str) -> str:
    return f"{subject}: {kind} {variant}".rstrip()


def _in_refits(step: Step) -> float:
    if step.kind == "fit":
        return _BASE_FIT_IN_REFITS if step.variant else 1
    if step.kind == "simulate_management" and step.variant.startswith("model"):
        return _REFITTING_LOOP_IN_REFITS
    return _ANALYSES_IN_REFITS.get(step.kind, 0)
