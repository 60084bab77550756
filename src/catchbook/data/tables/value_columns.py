"""Which columns of a long table hold its values, and which holds an index's CV."""

from collections.abc import Sequence

from catchbook.data.tables import headings
from catchbook.data.tables.headings import ALSO, ROLES
from catchbook.data.tables.stated_units import is_money
from catchbook.data.tables.user_table import UserTable
from catchbook.wording import listed

# Words of columns that describe a row or its error, and so are no series of their own.
_DESCRIBING = {"cv", "se", "sd", "var", "variance", "error", "lower", "upper", "lcl", "ucl", "ci"}
_DESCRIBING |= {"n", "tows", "hauls", "stations", "trips", "vessels", "effort", "days", "samples"}
_DESCRIBING |= {"month", "quarter", "season", "area", "id", "code", "year", "timing"}


def recognised(table: UserTable, role: str) -> list[int]:
    """The columns that the settings name; else one with a known heading, or one for each sex."""
    if given := table.given("value"):
        if len(given) > 1 and (
            totals := [n for n in given if headings.is_total(table.headings[n])]
        ):
            cause = f"`columns.value` would add {table.heading(totals[0])} to its own parts"
            raise table.heading_error(cause)
        return given
    for words in (ROLES[role], ALSO.get(role)):
        if words and (column := table.column("value", words)) is not None:
            return [column]
    sexes = [n for n in table.free(()) if headings.stem(table.headings[n]) in headings.SEXES]
    return sexes if role in ("catch", "landings") and len(sexes) > 1 else []


def value_columns(table: UserTable, role: str, taken: Sequence[int | None]) -> list[int]:
    """The `recognised` columns, or else the only one that can be meant."""
    others, found = table.free(taken), recognised(table, role)
    if not found:
        found = others if len(others) == 1 else _only_amounts(table, others)
        if len(found) != 1:
            choices = f" to one of {listed(map(table.heading, others))}" if others else ""
            adding = ", or to a list of those to add up" * (role in ("catch", "landings"))
            cause = f"which column holds the {role}? Set `columns.value`{choices}{adding}"
            raise table.heading_error(cause)
    if len(found) > 1:
        if role not in ("catch", "landings"):
            raise table.heading_error(f"`columns.value` should name one column for the {role}")
        table.note(f"columns {listed(map(table.heading, found))} were added up")
    elif not table.given("value") and (
        others != found or headings.stem(table.headings[found[0]]) not in {*ROLES[role], "value"}
    ):
        table.note(f"column {table.heading(found[0])} was read as the {role}")
    return found


def _only_amounts(table: UserTable, columns: list[int]) -> list[int]:
    """Those that could be the values. Beside another amount, "value" may be money."""
    numeric = [n for n in columns if table.is_numeric(n)]
    plain = [n for n in numeric if headings.stem(table.headings[n]) == "value"]
    if plain:
        return [n for n in numeric if not headings.words(table.headings[n]) & _DESCRIBING]
    return [n for n in numeric if not is_money(table.headings[n])]


def _series(table: UserTable, taken: Sequence[int | None]) -> list[int]:
    return [
        n
        for n in table.free(taken)
        if table.is_numeric(n)
        and not headings.words(table.headings[n]) & _DESCRIBING
        and not is_money(table.headings[n])
    ]


def cv_columns(table: UserTable) -> list[int]:
    found = (n for n in table.free(()) if "cv" in headings.words(table.headings[n]))
    return [*(table.given("cv") or ()), *found]


def cv_column(table: UserTable, value: int, year: int) -> int | None:
    """The CV that belongs to this series: by its name, or else by standing after it."""
    if (given := table.given("cv")) is not None:
        return given[0] if given else None
    candidates = cv_columns(table)
    series = sorted({value, *_series(table, [year])})

    def named_after(column: int) -> list[int]:
        own = {w for w in headings.stem(table.headings[column]).split() if not w.isdigit()}
        own = (own | headings.words(table.headings[column])) - {"cv"}
        shared = {n: len(own & set(headings.stem(table.headings[n]).split())) for n in series}
        return [n for n in series if shared[n] == max(shared.values()) > 0]

    found = [n for n in candidates if named_after(n) == [value]]
    unnamed = [n for n in candidates if len(named_after(n)) != 1]
    if not found and unnamed:
        found = [n for n in unnamed if _follows(table, n, value, series)]
    if len(found) > 1 or (unnamed and not found):
        raise table.heading_error(
            f"is {listed(map(table.heading, found or unnamed))} the cv of {table.heading(value)}? "
            "Set `columns.cv` to its cv's heading, or to null if it has none"
        )
    if found and (len(series) > 1 or len(candidates) > 1):
        table.note(f"column {table.heading(found[0])} was read as the cv of {table.heading(value)}")
    return found[0] if found else None


def _follows(table: UserTable, cv: int, value: int, series: list[int]) -> bool:
    """Whether no other index could claim this CV first. Landings between them do not."""
    rivals = [
        n
        for n in series
        if n != value and headings.stem(table.headings[n]) not in ROLES["landings"]
    ]
    if not rivals:
        return True
    between = [n for n in rivals if value < n < cv]
    is_chosen = bool(table.given("value"))
    return cv > value and not (between and is_chosen)
