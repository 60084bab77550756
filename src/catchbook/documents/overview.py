"""A stock's standing in a line and a small plot, for the overview page and the terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from catchbook.results.storage import write_text
from catchbook.results.verdict import Verdict, failure_in
from catchbook.wording import Display, counted, percent

_WIDTH = 160
_HEIGHT = 48


@dataclass(frozen=True)
class Standing:
    stored: Mapping[str, Any]
    """A status.json. Those of earlier releases have no verdict, advice, interval or trajectory."""

    @property
    def status(self) -> dict[str, Any]:
        """With the advice in place of the fit's own estimates, as on the first page."""
        advice = self.stored.get("advice") or {}
        return {**self.stored, **advice, "status": advice.get("median", self.stored["status"])}

    @property
    def failure(self) -> str:
        return failure_in(self.stored)

    @property
    def verdict(self) -> Verdict | None:
        return Verdict.from_json(self.stored["verdict"]) if "verdict" in self.stored else None

    @property
    def name(self) -> str:
        name = str(self.status["name"])
        return f"{name} (simulated data)" if self.status["simulated"] else name

    @property
    def is_absolute(self) -> bool:
        return bool(self.stored["status_quantity"] == "spawning_biomass")

    def shown(self, value: float) -> str:
        if not self.is_absolute:
            return percent(value)
        return Display.for_size(self.status["status"], self.status["unit"]).amount(value)

    @property
    def measure(self) -> str:
        if self.is_absolute:
            return f"of spawning biomass in {self.status['last_year']}"
        if self.status["status_quantity"] == "spr":
            return "of unfished spawning per recruit"
        return f"of unfished spawning biomass in {self.status['last_year']}"

    @property
    def interval(self) -> str:
        lower = self.status.get("lower")
        upper = self.status.get("upper")
        if lower is None or upper is None:
            return ""
        level = percent(self.status["interval_level"])
        return f"{level} interval {self.shown(lower)} to {self.shown(upper)}"

    def __str__(self) -> str:
        if self.failure:
            return f"{self.name}: the fit {self.failure}. Verdict: rejected."
        interval = f" ({self.interval})" if self.interval else ""
        count = len(self.status["warnings"])
        warnings = f" Read its {counted(count, 'warning')}." if count else ""
        text = (
            f"{self.name}: {self.shown(self.status['status'])} {self.measure}{interval}.{warnings}"
        )
        if verdict := self.verdict:
            text += f"\nVerdict: {verdict.label}. {' '.join(verdict.explanation.split())}"
        return text

    @property
    def plot(self) -> dict[str, Any] | None:
        """SVG coordinates. A stock without years is drawn as level, like its steady state."""
        if "trajectory" not in self.status or self.failure:
            return None
        level = [self.status[key] for key in ("status", "lower", "upper")]
        rows = [row[1:] for row in self.status["trajectory"]] or [level, level]
        values, lower, upper = zip(*rows, strict=True)
        lines = {key: self.status[key] for key in ("target", "limit") if key in self.status}
        least_top = max(lines.values(), default=0) if self.is_absolute else 1
        top = 1.05 * max(least_top, *(value or 0 for value in values))

        def height(value: float) -> float:
            return round(_HEIGHT * (1 - min(value / top, 1)), 1)

        def points(series: Sequence[float | None]) -> list[str]:
            step = _WIDTH / max(len(series) - 1, 1)
            return [f"{i * step:.1f},{height(y)}" for i, y in enumerate(series) if y is not None]

        return {
            "width": _WIDTH,
            "height": _HEIGHT,
            "line": " ".join(points(values)),
            "band": " ".join([*points(lower), *reversed(points(upper))]),
            **{key: height(line) for key, line in lines.items()},
        }


@dataclass(frozen=True)
class OutOfDate:
    """A stock or study whose documents are stale or lack a format. No status is shown for it."""

    name: str
    folder: str
    formats: Sequence[str]
    reason: str
    is_incomplete: bool = False


def write_overview(
    path: Path,
    stocks: Mapping[str, Any],
    studies: Mapping[str, str],
    formats: Sequence[str],
    validated: bool = False,
    out_of_date: Sequence[OutOfDate] = (),
    project: Path = Path(),
) -> None:
    from catchbook.documents.templating import environment

    template = environment(html=True, project=project).get_template("index.html")
    page = template.render(
        stocks=stocks,
        studies=studies,
        formats=formats,
        standing=Standing,
        validated=validated,
        out_of_date=out_of_date,
    )
    if not (path.is_file() and path.read_bytes() == page.encode()):
        write_text(path, page)
