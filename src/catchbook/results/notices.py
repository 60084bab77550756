"""Things a reader must be told about the data."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from catchbook.wording import listed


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
