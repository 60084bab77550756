"""Things a reader must be told about the data."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Literal


@dataclass(frozen=True)
class Notice:
    """A `change` that cleaning made, or a `warning` that belongs on the summary page."""

    kind: Literal["change", "warning"]
    text: str


@dataclass(frozen=True)
class Unused(Notice):
    """The columns that one reader left in the table that `text` names. Another may use them."""

    columns: tuple[str, ...]


def settled(notices: Iterable[Notice]) -> list[Notice]:
    """Each notice once, and then the columns that no reader used."""
    distinct = list(dict.fromkeys(notices))
    left: dict[str, list[str]] = {}
    for each in distinct:
        if isinstance(each, Unused):
            left[each.text] = [c for c in left.get(each.text, each.columns) if c in each.columns]
    return [
        *(each for each in distinct if not isinstance(each, Unused)),
        *(
            Notice("change", f"{table}: not used: column {listed(columns, 30)}.")
            for table, columns in left.items()
            if columns
        ),
    ]


def listed(items: Iterable[object], most: int = 8) -> str:
    """'a, b and c', cut short when there are many."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def spans(years: Iterable[int]) -> str:
    """'1990 to 1995, 1998 and 1999'."""
    words: list[object] = []
    for _, pairs in groupby(enumerate(sorted(set(years))), lambda pair: pair[1] - pair[0]):
        run = [year for _, year in pairs]
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return listed(words, 12)
