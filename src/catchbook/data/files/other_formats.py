"""Files that are known not to be a table that Catchbook reads, and what to do with each."""

import re
from pathlib import Path

from catchbook.errors import InputError

_IMPORT = "make a project from its folder with `catchbook import`"
_EXPORT = "export the table as CSV"
_LENGTHS = "a table of year, length and number"
_DATRAS = (
    "an ICES DATRAS exchange file",
    f"Make {_LENGTHS} from its HL records of one species: lengths in one unit by LngtCode, and "
    "HLNoAtLngt raised by SubFactor and DataType",
)
_BY_FIRST_BYTES = {
    b"%PDF": ("a PDF", "Copy its table into a spreadsheet"),
    b"SQLite format 3": ("an SQLite database", _EXPORT),
    b"\x00\x01\x00\x00Standard ": ("an Access database", _EXPORT),
    b"PAR1": ("a Parquet file", _EXPORT),
    b"\x89HDF": ("an HDF5 or NetCDF file", _EXPORT),
    b"CDF\x01": ("a NetCDF file", _EXPORT),
    b"CDF\x02": ("a NetCDF file", _EXPORT),
    b"\x1f\x8b": ("a gzip archive", "Unpack it; or if R saved it, end its name in .rds or .rda"),
}
_CELL = r'^"?{}"?[,;\t]'
# Each format is known by all of its patterns, among a file's first lines.
_BY_PATTERNS = {
    (_CELL.format("RecordType"), _CELL.format("HH")): _DATRAS,
    (_CELL.format("HH"), _CELL.format("HL"), _CELL.format("TR")): (
        "an ICES RDB (FishFrame) exchange file",
        f"Raise its HL records to the trips, and make {_LENGTHS}",
    ),
    (_CELL.format("DE"), _CELL.format("SD")): (
        "an ICES RDBES upload file",
        f"Raise its FM records by the sampling design, and make {_LENGTHS}",
    ),
    (_CELL.format("HH"), _CELL.format("HL")): _DATRAS,
    (_CELL.format("HI"), _CELL.format("SI")): (
        "an ICES InterCatch exchange file",
        "Make a table of year and landings from its SI records, and one of numbers from its SD",
    ),
    (r"^#V3\.\d\d",): ("a Stock Synthesis file", _IMPORT),
    (r"^# ?ASAP VERSION",): ("an ASAP file", _IMPORT),
    (r"\A.*[A-Za-z].*\n *1\s+\d\d?\s*\n *\d{4}\s+\d{4}\s*\n *-?\d+\s+\d+\s*\n",): (
        "a Lowestoft file",
        _IMPORT,
    ),
    (r"\A\s*<(\?xml|!DOCTYPE|html)",): ("an XML or HTML file", _EXPORT),
    (r'\A\s*(\{\s*"|\[\s*\{)',): ("a JSON file", _EXPORT),
}
# Its lengths can be read, but only by someone who has chosen the column of numbers.
_DATRAS_LENGTHS = (_CELL.format("RecordType") + ".*HLNoAtLngt", _CELL.format("HL"))


def refuse_other_bytes(path: Path, start: bytes) -> None:
    for mark, (name, remedy) in _BY_FIRST_BYTES.items():
        if start.startswith(mark):
            raise _refusal(path, name, remedy)


def refuse_other_text(path: Path, text: str, has_chosen_values: bool) -> None:
    start = text[:500_000]
    known = _BY_PATTERNS if has_chosen_values else _BY_PATTERNS | {_DATRAS_LENGTHS: _DATRAS}
    # Gears may be called HL and HH too, but a table of them opens with a heading.
    opens_with_a_record = re.match(r'"?([A-Z]{2}|RecordType)"?[,;\t]', start)
    for patterns, (name, remedy) in known.items():
        could_be = opens_with_a_record or len(patterns) == 1
        if could_be and all(re.search(pattern, start, re.MULTILINE) for pattern in patterns):
            raise _refusal(path, name, remedy)


def _refusal(path: Path, name: str, remedy: str) -> InputError:
    cause = f"this is {name}, which cannot be read as a table. {remedy[0].upper()}{remedy[1:]}"
    return InputError(path, "", cause)
