"""The results that lie beside another program's inputs. They are read as text, never run."""

import re
from pathlib import Path

import pandas as pd

from catchbook.data.files.number_stream import NUMBER
from catchbook.data.tables.user_table import UserTable
from catchbook.errors import Fault, InputError
from catchbook.settings.tables import TableFormat
from catchbook.settings.text_files import read_text

QUANTITIES = ["spawning_biomass", "depletion", "recruitment"]
_REFERENCE = re.compile(r"reference[-_ ]*(.*)\.csv", re.IGNORECASE)
_SAM_TABLE = "tab1.csv"
# Each quantity's usual heading, and all that it may have.
_SAM_COLUMNS = {
    "spawning_biomass": ("SSB", "ssb"),
    "recruitment": ("R", r"(r|rec|recruits|recruitment)(\W*age.*)?"),
}


def asap_results(inputs: Path, years: range) -> pd.DataFrame | None:
    result_files = (
        path for path in sorted(inputs.parent.iterdir()) if path.suffix.lower() == ".rdat"
    )
    path = next((path for path in result_files if path.stem.lower() == inputs.stem.lower()), None)
    if path is None:
        return None
    text = read_text(path).text

    def vector(name: str) -> list[float]:
        match = re.search(rf",\s*{re.escape(name)} = structure\(c\(([^)]*)\)", text)
        words = [word.strip() for word in match[1].split(",")] if match else []
        if not words or len(words) % len(years) or not all(map(NUMBER.fullmatch, words)):
            line = text.count("\n", 0, match.start() if match else None) + 1
            cause = f"{name} is cut off, or lacks the {len(years)} years of {inputs.name}"
            raise InputError(path, f"line {line}", f"{cause}; replace this file, or remove it")
        return list(map(float, words[: len(years)]))

    return pd.DataFrame({"spawning_biomass": vector("SSB"), "recruitment": vector("N.age")}, years)


def is_tabled_result(path: Path) -> bool:
    return bool(_REFERENCE.fullmatch(path.name)) or path.name.lower() == _SAM_TABLE


def tabled_results(folder: Path, left_out: list[str] | None = None) -> dict[str, pd.DataFrame]:
    """By year, from SAM's tab1.csv and from each reference*.csv of year, quantity and value.

    No fit needs them, so one that cannot be read is added to the list `left_out`, if there is one.
    """
    tables = {}
    for path in sorted(filter(is_tabled_result, folder.iterdir()), key=lambda p: p.stem.lower()):
        try:
            if match := _REFERENCE.fullmatch(path.name):
                label = match[1].upper() if len(match[1]) < 5 else match[1]
                tables[label or "The reference"] = _long(UserTable(path, TableFormat(), _LONG))
            else:
                tables["SAM"] = _sam_summary(UserTable(path, TableFormat(), "Year, R, SSB"))
        except Fault as fault:
            if left_out is None:
                raise
            cause = str(fault).replace(str(path), path.name)
            left_out.append(f"Results that could not be read: {cause}")
    return {label: table for label, table in tables.items() if table.size}


_LONG = "year, quantity, value"


def _column(table: UserTable, usual: str, pattern: str = "") -> int:
    for number, heading in enumerate(table.headings):
        if re.fullmatch(pattern or usual, str(heading).strip().lower()):
            return number
    raise table.heading_error(f"no column is headed {usual}")


def _long(table: UserTable) -> pd.DataFrame:
    year, quantity, value = (_column(table, name) for name in _LONG.split(", "))
    names, positions = table.distinct(quantity)
    keys = pd.MultiIndex.from_arrays([table.years(year), [str(names[n]) for n in positions]])
    table.refuse(keys.duplicated(), [year], "this is duplicated")
    values = pd.Series(table.numbers([value], gaps=True)[:, 0], keys)
    table.settle()
    return values.unstack().filter(QUANTITIES)


def _sam_summary(table: UserTable) -> pd.DataFrame:
    columns = [_column(table, *headings) for headings in _SAM_COLUMNS.values()]
    values = pd.DataFrame(table.numbers(columns, gaps=True), table.years(0), list(_SAM_COLUMNS))
    table.settle()
    return values
