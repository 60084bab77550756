"""The rows of a workbook's sheet, with errors and uncomputed formulas left visible."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from catchbook.data.files.cells import UNCOMPUTED
from catchbook.errors import InputError
from catchbook.wording import listed

Hidden = Iterator[tuple[int, int, str]]
"""The row and column, from 0, of each cell that holds no value, and what it holds instead."""

_XLSX_SUSPECT = re.compile(rb"""t=["']e["']|<(\w+:)?f[ />]""")


def read_workbook(
    path: Path, name: str | None
) -> tuple[str, list[list[Any]], bool, list[tuple[int, int, int]]]:
    """The sheet's name, its rows, whether errors could be told from blanks, and `Sheet.merged`."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    content = path.read_bytes()
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [
            sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ]
        if name is None:
            matching = [
                sheet_name for sheet_name in names if book.get_sheet_by_name(sheet_name).height
            ]
        else:
            matching = [
                sheet_name
                for sheet_name in names
                if sheet_name.strip().casefold() == name.strip().casefold()
            ]
        if len(matching) != 1:
            raise InputError(path, "", f"set `sheet` to one of its sheets: {listed(names, 20)}")
        sheet = book.get_sheet_by_name(matching[0])
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        ranges = sheet.merged_cell_ranges or []
        merged = [
            (top + 1, bottom + 1, left) for (top, left), (bottom, _) in ranges if bottom > top
        ]
        hidden = _hidden_cells(content, matching[0])
        for row, column, text in hidden or ():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError) as error:
        raise InputError(path, "", f"the workbook is damaged or truncated ({error})") from None
    return matching[0], rows, hidden is not None, merged


def _hidden_cells(content: bytes, sheet: str) -> Hidden | None:
    """Calamine gives an error, or a formula without a stored result, as a blank."""
    if not content.startswith(b"PK"):
        return _of_xls(content, sheet)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "xl/workbook.xml" in archive.namelist():
        return _of_xlsx(content, archive, sheet)
    return _of_ods(archive, sheet) if "content.xml" in archive.namelist() else None


def _of_xlsx(content: bytes, archive: zipfile.ZipFile, sheet: str) -> Hidden:
    parts = (name for name in archive.namelist() if "worksheets/" in name)
    if not any(_XLSX_SUSPECT.search(archive.read(name)) for name in parts):
        return
    import warnings

    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # about styles
        views = [
            load_workbook(io.BytesIO(content), read_only=True, data_only=results)[sheet]
            for results in (False, True)
        ]
    for view in views:
        view.reset_dimensions()
    # Programs that cannot compute store nothing, or 0, and ask Excel to compute on opening.
    pending = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    for row, pair in enumerate(zip(*(view.iter_rows() for view in views), strict=True)):
        for column, (written, stored) in enumerate(zip(*pair, strict=True)):
            absent = stored.value is None and stored.data_type not in ("s", "str")
            if written.data_type == "f" and (absent or (pending and stored.value == 0)):
                yield row, column, UNCOMPUTED
            elif stored.data_type == "e":
                yield row, column, stored.value or "#VALUE!"


def _of_xls(content: bytes, sheet: str) -> Hidden:
    import xlrd

    cells = xlrd.open_workbook(file_contents=content, logfile=io.StringIO()).sheet_by_name(sheet)
    for row in range(cells.nrows):
        for column, cell in enumerate(cells.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code.get(cell.value, "#VALUE!")


def _of_ods(archive: zipfile.ZipFile, sheet: str) -> Hidden:
    def attributes(element: ElementTree.Element, name: str) -> list[str]:
        return [value for key, value in element.attrib.items() if key.endswith(f"}}{name}")]

    tables = ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}table")
    table = next(table for table in tables if attributes(table, "name") == [sheet])
    row = 0
    for line in table.iterfind(".//{*}table-row"):
        column = 0
        rows = int(*attributes(line, "number-rows-repeated") or ["1"])
        for cell in line:
            columns = int(*attributes(cell, "number-columns-repeated") or ["1"])
            kinds = attributes(cell, "value-type")
            text = "".join(cell.itertext())
            if "error" in kinds or (attributes(cell, "formula") and not kinds and not len(cell)):
                for n in range(rows * columns):
                    yield row + n // columns, column + n % columns, text or UNCOMPUTED
            column += columns
        row += rows
