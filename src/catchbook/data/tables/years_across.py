"""A yearly table with a column for each year, turned to have a row for each."""

from catchbook.data.tables import headings
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.vocabulary import NAMES
from catchbook.data.tables.year_labels import read_years


def turn_years_down(table: UserTable) -> None:
    """Nothing happens to a table whose years run down already."""
    across = [n for n in table.free() if read_years([table.headings[n]]).are_calendar_years]
    if len(across) < 2 or table.settings.columns_of("year"):
        return
    labels = table.others(across)
    if any(read_years(table.distinct(n)[0]).are_calendar_years for n in labels):
        return
    naming = [column for column in labels if _names_the_series(table, column)]
    others = [column for column in labels if column not in naming]
    if len(naming) == 1 and all(len(table.distinct(column)[0]) == 1 for column in others):
        _rows_become_columns(table, naming[0], labels, across)
    else:
        _cells_become_rows(table, labels, across)
    table.note("its years run across the columns")


def _names_the_series(table: UserTable, column: int) -> bool:
    """As "Landings" and "Discards" do. Gears, sexes or surveys only group the rows."""
    meaning = table.meaning(column)
    heading = headings.stem(table.headings[column])
    is_fleet = heading in NAMES["fleet"].all
    if column not in table.free() or table.is_summed(column) or is_fleet:
        return False
    if meaning.label not in (None, "category") or meaning.subject == "remark":
        return False
    return len(set(table.groups(column)) - {""}) == len(table.lines)


def _rows_become_columns(
    table: UserTable, naming: int, labels: list[int], across: list[int]
) -> None:
    """Each row's name heads a column. The other labels are the same in every row."""
    constant = [n for n in labels if n != naming]
    rows = range(len(table.lines))
    sources = [
        [(None, year), *((0, n) for n in constant), *((row, year) for row in rows)]
        for year in across
    ]
    names = [table.text(row, naming) for row in rows]
    table.reshape(["Year", *map(table.heading, constant), *names], sources)


def _cells_become_rows(table: UserTable, labels: list[int], across: list[int]) -> None:
    sources = [
        [(None, year), *((row, n) for n in labels), (row, year)]
        for row in range(len(table.lines))
        for year in across
    ]
    # A corner that says "Year" is about the headings beside it.
    names = ["Row" if _is_year(table, n) else table.heading(n) for n in labels]
    table.remarks += names
    span = f"{table.heading(across[0])} to {table.heading(across[-1])}"
    table.reshape(["Year", *names, span], sources)


def _is_year(table: UserTable, column: int) -> bool:
    return headings.stem(table.headings[column]) in NAMES["year"].usual
