"""Things a reader must be told about the data."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from catchbook.errors import InputError
from catchbook.wording import listed

IGNORED = "ignored"
_NAMED_ONE_BY_ONE = 4


@dataclass(frozen=True)
class Notice:
    """A `change` that cleaning made, a `warning` for the summary page, or a file's `reading`."""

    kind: Literal["change", "warning", "reading"]
    text: str


@dataclass(frozen=True)
class ColumnUse:
    heading: str
    role: str
    total: str = ""
    is_explained: bool = False
    """Whether the user asked for it to be ignored, or has been told why it was."""


@dataclass(frozen=True, eq=False)
class Claim:
    """The cells that one reader took. `kind` is removals, index or samples."""

    kind: str
    path: Path
    sheet: str | None
    lines: Iterable[int]
    headings: frozenset[str]

    def overlaps(self, other: "Claim") -> bool:
        return (
            (self.kind, self.sheet) == (other.kind, other.sheet)
            and self.path.samefile(other.path)
            and not self.headings.isdisjoint(other.headings)
            and not set(self.lines).isdisjoint(other.lines)
        )


@dataclass(frozen=True)
class Reading(Notice):
    """What one reader made of the table that `text` names. Another may read the same table."""

    reader: object
    """Tells apart two readings that are otherwise alike."""
    owner: str
    uses: tuple[ColumnUse, ...]
    claim: Claim | None


def settled(notices: Iterable[Notice]) -> list[Notice]:
    """Each notice once, and an account of each file. Removals that count twice are refused."""
    distinct = list(dict.fromkeys(notices))
    readings = [notice for notice in distinct if isinstance(notice, Reading)]
    by_table: dict[str, list[Reading]] = {}
    for reading in readings:
        by_table.setdefault(reading.text, []).append(reading)
    return [
        *(notice for notice in distinct if not isinstance(notice, Reading)),
        *_taken_twice(readings),
        *(notice for table, of_table in by_table.items() for notice in _account(table, of_table)),
    ]


def _taken_twice(readings: list[Reading]) -> Iterable[Notice]:
    for first, second in itertools.combinations(readings, 2):
        if not (first.claim and second.claim and first.claim.overlaps(second.claim)):
            continue
        if first.owner != second.owner:
            takers = f"{first.owner} and {second.owner}"
        else:
            takers = f"two settings of {first.owner}" if first.owner else "two settings"
        cause = f"{takers} both take the same rows, which would count them twice; give each its own"
        if first.claim.kind == "removals":
            place = f"column {listed(sorted(first.claim.headings & second.claim.headings), 3)}"
            raise InputError(second.claim.path, place, f"{cause} with `where` or `columns.value`")
        text = f"{second.text}: {cause.replace('would count', 'counts')}"
        yield Notice("warning", f"{text} with the setting where or columns.value.")


def _account(table: str, readings: list[Reading]) -> Iterable[Notice]:
    used: dict[str, dict[str, None]] = {}
    for reading in readings:
        for use in reading.uses:
            if use.role != IGNORED:
                about = [reading.owner, f"{use.total} in all"] if use.total else []
                detail = f" ({', '.join(filter(None, about))})" if about else ""
                used.setdefault(use.role + detail, {})[use.heading] = None
    read = {heading for headings in used.values() for heading in headings}
    left = [use for reading in readings for use in reading.uses if use.heading not in read]
    parts = [f"{_some(list(headings))} → {role}" for role, headings in used.items()]
    if ignored := list(dict.fromkeys(use.heading for use in left)):
        parts.append(f"{listed(ignored, 30)} → {IGNORED}")
    if unexplained := list(dict.fromkeys(use.heading for use in left if not use.is_explained)):
        yield Notice("change", f"{table}: not used: column {listed(unexplained, 30)}.")
    yield Notice("reading", f"{table}: {'; '.join(parts)}.")


def _some(headings: list[str]) -> str:
    if len(headings) <= _NAMED_ONE_BY_ONE:
        return listed(headings)
    return f"the {len(headings)} columns {headings[0]} to {headings[-1]}"
