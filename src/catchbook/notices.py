"""Things a reader must be told about the data."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Notice:
    """A `change` that cleaning made, or a `warning` that belongs on the summary page."""

    kind: Literal["change", "warning"]
    text: str


def listed(items: Iterable[object], most: int = 8) -> str:
    """'a, b and c', cut short when there are many."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
