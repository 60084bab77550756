"""How far a build has come, stock by stock."""

import re
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from catchbook.pipeline.freshness.receipts import Job


@dataclass(frozen=True)
class Step:
    subject: str
    """The stock or study, or nothing for a step that serves them all."""
    action: str
    log: Path | None
    draft: str | None = None
    """The draft document, if that is what it makes."""

    @classmethod
    def of(cls, job: Job) -> "Step":
        rest = {key: value for key, value in job.wildcards.items() if key not in ("stock", "study")}
        action = rest.pop("analysis", job.rule).replace("_", " ")
        return cls(
            subject=job.subject,
            action=" ".join([action, *rest.values()]),
            log=next(map(Path, job.logs), None),
            draft=job.outputs[0] if job.rule == "render_draft" else None,
        )

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.subject, self.action]))

    def last_words(self, pattern: str) -> str:
        """The last match in the step's log."""
        try:
            text = self.log.read_text(encoding="utf-8", errors="replace") if self.log else ""
        except OSError:
            return ""
        return next(reversed(re.findall(pattern, text.rstrip())), "")


class Progress:
    def __init__(self, steps: dict[int, Step]) -> None:
        self.steps = steps
        self.running: set[int] = set()
        self.done: set[int] = set()
        self._began = time.monotonic()

    @property
    def elapsed(self) -> str:
        minutes, seconds = divmod(round(time.monotonic() - self._began), 60)
        return f"{minutes}:{seconds:02}"

    def tally(self) -> dict[str, tuple[int, int]]:
        """Steps done, and steps in all."""
        totals = Counter(step.subject for step in self.steps.values() if step.subject)
        done = Counter(self.steps[job].subject for job in list(self.done))
        return {subject: (done[subject], totals[subject]) for subject in sorted(totals)}

    def __str__(self) -> str:
        parts = [f"{subject} {done}/{total}" for subject, (done, total) in self.tally().items()]
        return f"{self.elapsed:>6}  {', '.join(parts)}"

    def __rich__(self) -> Table:
        table = Table.grid(padding=(0, 2))
        running = [self.steps[job] for job in sorted(self.running)]
        for subject, (done, total) in self.tally().items():
            now = [
                step.action + step.last_words(r":( \d+%)\Z")
                for step in running
                if step.subject == subject
            ]
            table.add_row(
                Text(subject, "bold"),
                ProgressBar(total, done, width=16),
                Text(f"{done}/{total}", justify="right"),
                Text(", ".join(now) or ("done" if done == total else "waiting")),
            )
        table.add_row(Text(self.elapsed, "dim"))
        return table
