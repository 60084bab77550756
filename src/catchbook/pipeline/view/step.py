"""One job, in the words that a build uses of it."""

import re
from dataclasses import dataclass
from pathlib import Path

from catchbook.pipeline.freshness.receipts import Job
from catchbook.pipeline.runs import BASE, SECOND_OPINION

_PURPOSES = {"fit": "fits", "simulate_management": "closed loop", "simulate_and_fit": "fits"}


@dataclass(frozen=True)
class Step:
    subject: str
    """The stock or study, or nothing for a step that serves them all."""
    kind: str
    """Its analysis, or else its rule."""
    action: str
    log: Path | None
    variant: str = ""
    """What makes it quicker or slower than others of its kind, such as its estimator."""
    draft: str | None = None
    """The draft document, if that is what it makes."""

    @classmethod
    def of(cls, job: Job) -> "Step":
        rest = {key: value for key, value in job.wildcards.items() if key not in ("stock", "study")}
        kind = rest.pop("analysis", job.rule)
        return cls(
            subject=job.subject,
            kind=kind,
            action=" ".join([kind.replace("_", " "), *rest.values()]),
            log=next(map(Path, job.logs), None),
            variant=_variant(job),
            draft=job.outputs[0] if job.rule == "render_draft" else None,
        )

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.subject, self.action]))

    @property
    def purpose(self) -> str:
        """What it shares with the other steps of its kind, such as "the fits of hake"."""
        if self.is_validation:
            return "the validation"
        work = _PURPOSES.get(self.kind, self.kind.replace("_", " "))
        return f"the {work} of {self.subject}" if self.subject else f"the {work}"

    @property
    def is_validation(self) -> bool:
        return self.kind.startswith("validat")

    @property
    def is_base_fit(self) -> bool:
        return (self.kind, self.variant) == ("fit", BASE)

    def share_done(self) -> float | None:
        """As a running step last reported it."""
        percent = self.last_words(r": (\d+)%\Z")
        return int(percent) / 100 if percent else None

    def with_share_done(self) -> str:
        share = self.share_done()
        return self.action if share is None else f"{self.action} {share:.0%}"

    def last_words(self, pattern: str) -> str:
        """The last match in the step's log."""
        try:
            text = self.log.read_text(encoding="utf-8", errors="replace") if self.log else ""
        except OSError:
            return ""
        return next(reversed(re.findall(pattern, text.rstrip())), "")


def _variant(job: Job) -> str:
    """A base fit compiles the code that the others use, and a second opinion is another model's."""
    run = job.wildcards.get("run", "")
    if run == BASE:
        return BASE
    if run.startswith(SECOND_OPINION):
        return SECOND_OPINION
    if trials := job.wildcards.get("trials"):
        return f"{trials} {job.wildcards['estimator']}"
    return job.wildcards.get("procedure") or job.wildcards.get("estimator", "")
