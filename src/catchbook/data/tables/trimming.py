"""From a sheet as it was saved to a plain table: no titles, totals, notes or merged cells."""

import numpy as np

from catchbook.data.files.cells import Cell, is_number, shown
from catchbook.data.tables import headings, table_body
from catchbook.data.tables.grid import Grid
from catchbook.data.tables.meanings import meaning_of
from catchbook.data.tables.vocabulary import NAMES
from catchbook.data.tables.year_labels import read_years
from catchbook.wording import listed


def trim(table: Grid, top: int) -> list[str]:
    """`top` is the sheet's row of headings. Gives the headings of the columns that are left out."""
    sheet = table.sheet
    table.remarks += [*sheet.comments.values(), *_texts(table, sheet.codes[:top])]
    if table_body.has_row_of_units(sheet, top):
        table.units = [shown(sheet.cells[code]) for code in table.codes[0]]
    _fill_down(table)
    _leave_out_rows(table, top)
    left_out = _leave_out_columns(table)
    _filter(table)
    return left_out


def _fill_down(table: Grid) -> None:
    """Only labels: an amount that is merged over several rows is still one amount."""
    for first, last, column in table.sheet.merged:
        rows = np.flatnonzero((table.lines >= first) & (table.lines <= last))
        if rows.size and table.lines[rows[0]] == first and _holds_labels(table, column):
            table.codes[rows, column] = table.codes[rows[0], column]
    for column in map(table.named, table.settings.fill_down):
        is_filled = table.codes[:, column] != 0
        latest = np.maximum.accumulate(np.where(is_filled, np.arange(is_filled.size), 0))
        table.codes[:, column] = table.codes[latest, column]


def _holds_labels(table: Grid, column: int) -> bool:
    if column >= len(table.headings):
        return False
    heading = table.headings[column]
    settings = table.settings
    keys = ("year", "length", "age", "fleet", "sample_size")
    named = [name for role in keys for name in settings.columns_of(role) or ()]
    return (
        any(headings.stem(heading) in NAMES[role].all for role in keys)
        or headings.is_among(
            heading, [*named, *settings.where, getattr(settings, "sex_column", None) or ""]
        )
        or table.is_summed(column)
        or not table.is_numeric(column)
        or meaning_of(shown(heading)).label in ("sex", "season", "month", "area")
    )


def _texts(table: Grid, codes: np.ndarray) -> list[Cell]:
    cells = (table.sheet.cells[code] for code in np.unique(codes) if code)
    return [cell for cell in cells if not is_number(cell)]


def _leave_out_rows(table: Grid, top: int) -> None:
    sheet = table.sheet
    settings = table.settings
    if sheet.assumed_encoding:
        table.note(f"read as {sheet.assumed_encoding}; set `encoding` if names look wrong")
    if settings.sheet and not sheet.name:
        table.idle("sheet", "this is a text file")
    if settings.encoding and sheet.name:
        table.idle("encoding", "this is not a text file")
    if top:
        table.note(f"the {top} row(s) above the headings were left out")
    if comments := [line for line in sheet.comments if line > table.heading_line]:
        table.note(f"comments in line {listed(comments)} were left out")
    labels = [n for role in ("year", "length", "age") for n in settings.columns_of(role) or ()]
    kinds = table_body.other_rows(sheet, top, labels)
    for what, rows in kinds.items():
        if rows.any() and what != "units":
            table.note(f"{what} in row {listed(table.lines[rows])} were left out")
    table.remarks += _texts(table, table.codes[kinds["notes"]])
    table.keep(~np.any(list(kinds.values()), axis=0))


def _leave_out_columns(table: Grid) -> list[str]:
    columns = table.others(())
    _keep_columns(table, [n for n in columns if table.headings[n] or table.codes[:, n].any()])
    names = table.headings
    if names[-1] == "" and all(names[:-1]) and table.codes[:, -1].all():
        table.headings = ["", *names[:-1]]  # R's write.table gives its row names no heading
    unheaded = [n for n, heading in enumerate(table.headings) if n and heading == ""]
    table.refuse(table.codes[:, unheaded] != 0, unheaded, "this cell has no heading above it")
    table.settle()
    row_names = [0] if _begins_with_row_names(table) else []
    dropped = row_names + _columns_of_totals(table)
    if dropped:
        table.note(
            f"column {listed(table.heading(n) or 'of row names' for n in dropped)} was left out"
        )
    gone = sorted({*dropped, *map(table.named, table.settings.ignore)})
    left_out = [table.heading(column) or "of row names" for column in gone]
    _keep_columns(table, table.others(gone))
    return left_out


def _columns_of_totals(table: Grid) -> list[int]:
    """Only beside many bins or years. In a narrow or a long table, "total" may be the value."""
    given = table.settings.named_columns
    totals = [
        column
        for column, heading in enumerate(table.headings)
        if column and headings.is_total(heading) and not headings.is_among(heading, given)
    ]
    is_wide = any(char.isdigit() for heading in table.headings for char in headings.stem(heading))
    return totals if is_wide and len(table.headings) - len(totals) >= 4 else []


def _begins_with_row_names(table: Grid) -> bool:
    first, *others = table.headings
    if not headings.is_row_names(first):
        return False
    if any(headings.stem(name) in NAMES["year"].usual | NAMES["length"].usual for name in others):
        return True
    # Beside a row of years, they say which series each row is.
    return bool(table.settings.columns) and not read_years(others).are_calendar_years


def _keep_columns(table: Grid, kept: list[int]) -> None:
    table.codes = table.codes[:, kept]
    table.headings = [table.headings[column] for column in kept]
    table.positions = [table.positions[column] for column in kept]
    table.units = [table.units[column] for column in kept]


def _filter(table: Grid) -> None:
    for name, given in table.settings.where.items():
        column = table.named(name)
        cells, positions = table.distinct(column)
        wanted = [given] if isinstance(given, str) else given
        if absent := [label for label in wanted if not headings.is_among(label, cells)]:
            present = listed(map(shown, cells))
            raise table.heading_error(f"no row has {name} = {absent[0]}; there are {present}")
        table.keep(np.array([headings.is_among(cell, wanted) for cell in cells], bool)[positions])
        chosen = " or ".join(wanted)
        table.note(f"only the {table.lines.size:,} rows with {name} = {chosen} were used")
