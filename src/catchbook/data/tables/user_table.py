"""A user's table, and the account of it: each column has one role, or is named as ignored."""

from collections.abc import Sequence
from pathlib import Path

from catchbook.data.files.sheets import read_sheet
from catchbook.data.tables import headings, table_body
from catchbook.data.tables.grid import NO_YEAR, Grid
from catchbook.data.tables.trimming import trim
from catchbook.errors import InputError
from catchbook.results.notices import IGNORED, Claim, ColumnUse, Notice, Reading
from catchbook.settings import limits
from catchbook.settings.tables import TableFormat

__all__ = ["IGNORED", "NO_YEAR", "UserTable"]


class UserTable(Grid):
    def __init__(
        self, path: Path, settings: TableFormat, example: str = "year, value", owner: str = ""
    ) -> None:
        """`example` has headings to suggest if there are none. `owner` is the fleet or index."""
        sheet = read_sheet(path, settings)
        top = table_body.heading_row(sheet, settings.named_columns)
        if top is None:
            cause = f"no row of headings was found; add a first row such as: {example}"
            raise InputError(path, sheet.place(int(sheet.lines[0])), cause)
        super().__init__(sheet, top, settings)
        self.owner = owner
        self.roles: dict[int, str] = {}
        """What each column is read as. `roles.py` gives them."""
        self._asked_for: set[str] = set()
        self._identity = object()
        self._claim: Claim | None = None
        self._totals: dict[int, str] = {}
        self.left_out = trim(self, top)
        if not self.lines.size:
            raise self.heading_error("there are no data rows below the headings")
        if self.lines.size > limits.ROWS:
            raise self.heading_error(f"there are more than the limit of {limits.ROWS:,} rows")
        if sheet.ends_early and self.lines[-1] == sheet.lines[-1]:
            raise self.error(-1, None, "the file ends in the middle of this row; it is truncated")

    def unassigned(self) -> list[int]:
        return self.others(self.roles)

    def free(self) -> list[int]:
        """The columns that have no role yet, and that the settings name for none."""
        named = self.settings.named_columns
        return [n for n in self.unassigned() if not headings.is_among(self.headings[n], named)]

    def given(self, role: str) -> list[int] | None:
        """The columns that the settings give this role, if they speak of it."""
        self._asked_for.add(role)
        names = self.settings.columns_of(role)
        return None if names is None else [self.named(name) for name in names]

    def assign(self, columns: Sequence[int], role: str, replacing: str | None = None) -> None:
        for column in columns:
            if self.roles.get(column) not in (None, role, replacing):
                cause = f"column {self.heading(column)} cannot be both {self.roles[column]} and"
                raise self.heading_error(f"{cause} {role}; correct `columns`")
            self.roles[column] = role

    def columns_read_as(self, role: str) -> list[int]:
        return sorted(column for column, its_role in self.roles.items() if its_role == role)

    def claim(
        self, columns: Sequence[int], kind: str, total: float | None, unit: str | None = None
    ) -> None:
        """Record what these columns add up to. Cells of one `kind` should not be taken twice."""
        if total is not None:
            self._totals |= dict.fromkeys(columns, f"{total:,.10g} {unit or ''}".strip())
        names = frozenset(map(self.heading, columns))
        self._claim = Claim(kind, self.sheet.path, self.sheet.name, self.lines, names)

    def release(self) -> None:
        """Its cells only check another table's, and so may serve another fleet too."""
        self._claim = None

    @property
    def notices(self) -> list[Notice]:
        """All that there is to say, once reading is over."""
        self.settle()
        assert not self.unassigned(), "a reader must account for every column"
        for role in sorted(self.settings.columns.keys() - self._asked_for):
            self.idle(f"columns.{role}", "no such column is read from this table")
        return [*self.said, self._reading()]

    def _reading(self) -> Reading:
        name = self.sheet.path.name + (f" ({self.sheet.name})" if self.sheet.name else "")
        uses = [
            ColumnUse(self.heading(n) or "of row names", role, self._totals.get(n, ""))
            for n, role in sorted(self.roles.items())
        ]
        uses += [ColumnUse(heading, IGNORED, is_explained=True) for heading in self.left_out]
        return Reading("reading", name, self._identity, self.owner, tuple(uses), self._claim)
