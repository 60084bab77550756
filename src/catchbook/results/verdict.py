"""What an assessment is fit for, as verdict.json holds it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

CATCH_ADVICE = "catch-advice"
TRENDS_ONLY = "trends-only"
REJECTED = "rejected"
LABELS = {CATCH_ADVICE: "fit for catch advice", TRENDS_ONLY: "trends only", REJECTED: "rejected"}
_MOST_REASONS = 3


@dataclass(frozen=True)
class Verdict:
    verdict: str
    """The one that stands: that of the rules, unless a user has overruled it."""
    by_rules: str
    reasons: list[str] = field(default_factory=list)
    """A clause for each rule that is broken, the gravest first."""
    not_checked: list[str] = field(default_factory=list)
    """The analyses that a rule needs, and that were not made."""
    overruled_because: str | None = None

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Verdict":
        return cls(**{name: stored[name] for name in cls.__dataclass_fields__})

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def gives_catch_advice(self) -> bool:
        return self.verdict == CATCH_ADVICE

    @property
    def is_rejected(self) -> bool:
        return self.verdict == REJECTED

    @property
    def label(self) -> str:
        return LABELS[self.verdict] + (", by the author's ruling" if self.overruled_because else "")

    @property
    def explanation(self) -> str:
        """A sentence or two."""
        grounds = self._grounds
        if self.overruled_because:
            ruling = f"The author's reason: “{self.overruled_because}”"
            return f"{ruling} By the rules it is {LABELS[self.by_rules]}: {grounds}"
        return grounds[0].upper() + grounds[1:]

    @property
    def _grounds(self) -> str:
        if not self.reasons:
            passed = "it breaks none of the rules on convergence, fit and stability"
            unchecked = f", but it had no {' or '.join(self.not_checked)}"
            return f"{passed}{unchecked if self.not_checked else ''}."
        shown = self.reasons[:_MOST_REASONS]
        rest = self.reasons[_MOST_REASONS:]
        text = "; ".join(shown) + "."
        return f"{text} Diagnostics gives {len(rest)} more." if rest else text


def failure_in(status: Mapping[str, Any]) -> str:
    """Why a status.json's numbers are not to be shown, if so. Version 1 stored no advice."""
    if not status["converged"]:
        return "did not converge"
    return "gives no advice" if "advice" in status and not status["advice"] else ""
