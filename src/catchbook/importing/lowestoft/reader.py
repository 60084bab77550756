"""A stock in Lowestoft files: which file holds what, and SAM's configuration beside them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from catchbook.data.files.number_stream import POSITIVE, SHARE
from catchbook.errors import InputError
from catchbook.importing.lowestoft.configuration import (
    Configuration,
    find_configuration,
    is_configuration,
    read_configuration,
)
from catchbook.importing.lowestoft.tables import (
    Lines,
    Survey,
    holds_surveys,
    quantity_code,
    read_surveys,
    read_table,
)
from catchbook.importing.results_beside import is_tabled_result
from catchbook.wording import listed

# By quantity code. The first eight are also in the order of an index file.
_CODED = {
    **dict(enumerate(("landed tonnes", "landed numbers", "landed weights", "stock weights"), 1)),
    **dict(enumerate(("M", "maturity", "F before spawning", "M before spawning"), 5)),
    **dict(enumerate(("discarded tonnes", "discarded numbers", "discarded weights"), 21)),
    **dict(enumerate(("catch tonnes", "catch numbers", "catch weights"), 24)),
}
_NAMES = {
    "catch tonnes": "caton",
    "landed tonnes": "laton",
    "unaged tonnes": "ct",
    "catch numbers": "cn|canum",
    "catch weights": "cw|weca",
    "landed share": "lf",
    "landed weights": "lw",
    "stock weights": "sw|west",
    "M": "nm|natmor",
    "maturity": "mo|matprop",
    "F before spawning": "pf|fprop",
    "M before spawning": "pm|mprop",
    "surveys": "surveys?|fleet",
}
_SHARES = ("maturity", "F before spawning", "M before spawning")
_RULES = dict.fromkeys(_SHARES, SHARE) | {"M": POSITIVE}
# It is a ratio of two rounded tables, which can pass 1 a little. Translators take that as 1.
_RULES["landed share"] = (lambda share: share <= 1.05, "be from 0 to 1")
_SUFFIXES = (".dat", ".txt", ".low", ".idx", ".ind", ".tun", "")
_NOT_DATA = (".md", ".json", ".pdf", ".png", ".html", ".rproj", ".yaml", ".yml")
Roles = dict[str, Path]


@dataclass(frozen=True)
class Lowestoft:
    files: Roles
    tables: dict[str, pd.DataFrame]
    surveys: list[Survey]
    configuration: dict[str, list[float]]
    """The numbers of each of SAM's keys."""
    left_out: list[str] = field(default_factory=list)
    sam: Configuration = field(default_factory=Configuration)
    """Those keys whole, with their words, rows and lines."""
    unread: list[str] = field(default_factory=list)
    """The other files beside them that may hold data, or a script that changes the model."""


def _candidates(folder: Path) -> list[Path]:
    shown = (path for path in sorted(folder.iterdir()) if not path.name.startswith("."))
    return [path for path in shown if path.is_file() and path.suffix.lower() in _SUFFIXES]


def _those(test: Callable[[Path], object], paths: Iterable[Path]) -> list[Path]:
    def passes(path: Path) -> object:
        try:
            return test(path)
        except InputError:  # it is not text
            return False

    return list(filter(passes, paths))


class _Name(NamedTuple):
    role: str
    prefix: str
    """It tells one stock in a folder from another."""


def _named(path: Path) -> _Name | None:
    """What a file holds, by its name."""
    for role, names in _NAMES.items():
        if match := re.fullmatch(rf"(.*[_. -]|)({names})", path.stem.lower()):
            return _Name(role, prefix=match[1])
    return None


def _entries(index: Path) -> list[tuple[int, str]]:
    """The names in an index file, with their lines. Empty for any other file."""
    lines = Lines(index)
    names = [(number, text.strip("'\"")) for number, text in lines.lines[1:]]
    plain = len(lines.words()) == 1 and lines.is_row() and len(names) > 4
    return names if plain and not any(map(lines.is_row, range(1, lines.left))) else []


def _folder_of(configuration: Path) -> Path:
    """The tables lie beside it, in the folder above its `conf`, or in `data` beside that."""
    folder = configuration.parent
    places = [folder, folder.parent, folder.parent / "data"] if folder.name == "conf" else []
    return next((place for place in places if place.is_dir() and is_lowestoft(place)), folder)


def is_lowestoft(source: Path) -> bool:
    source = _folder_of(source) if is_configuration(source) else source
    paths = _candidates(source) if source.is_dir() else [source]
    return bool(_those(lambda p: quantity_code(p) or holds_surveys(p) or _entries(p), paths))


def _lacking(roles: Iterable[str]) -> list[str]:
    held = {role.replace("landed", "catch") for role in roles}
    needed = ("catch numbers", "catch weights", "stock weights", "M", "maturity")
    return [role for role in needed if role not in held]


def _by_code(paths: list[Path]) -> Roles:
    """Empty where the codes cannot be believed."""
    codes = [quantity_code(path) for path in paths]
    roles = {_CODED[code]: path for code, path in zip(codes, paths, strict=True) if code in _CODED}
    return roles if len(set(codes)) == len(codes) and not _lacking(roles) else {}


def _from_index(index: Path) -> Roles:
    beside = {path.name.lower(): path for path in index.parent.iterdir()}
    slots: list[Path | None] = []
    for line, name in _entries(index):
        path = beside.get(re.split(r"[\\/]", name)[-1].lower())
        if not path and name.strip("*"):
            raise InputError(index, f"line {line}", f"there is no file {name} beside this one")
        slots.append(path)
    present = [path for path in slots if path]
    surveys = dict(zip(["surveys"], _those(holds_surveys, present), strict=False))
    tables = [path for path in present if path not in surveys.values()]
    by_name = {named.role: path for path in tables if (named := _named(path))}
    in_order = {role: path for role, path in zip(_CODED.values(), slots[:8], strict=False) if path}
    if not _lacking(by_name):
        unnamed = {
            role: path
            for role, path in in_order.items()
            if path not in by_name.values() and _CODED.get(quantity_code(path) or 0) == role
        }
        return unnamed | by_name | surveys
    last = {"surveys": slots[10]} if len(slots) == 11 and slots[10] else {}
    return (_by_code(tables) or in_order) | last | surveys


def _stocks_by_name(paths: list[Path]) -> list[Roles]:
    """Each set of files whose names share a prefix, and say what they hold."""
    stocks: dict[str, Roles] = {}
    for path in paths:
        if name := _named(path):
            roles = stocks.setdefault(name.prefix, {})
            if other := roles.get(name.role):
                raise InputError(path, "", f"this and {other.name} both hold {name.role}; keep one")
            roles[name.role] = path
    return [roles for roles in stocks.values() if len(roles) > 3]


def _from_fullest_index(indices: list[Path], named: list[Roles], notes: list[str]) -> Roles:
    def files_listed(index: Path) -> int:
        return sum(bool(name.strip("*")) for _, name in _entries(index))

    fullest = max(indices, key=files_listed)
    roles = _from_index(fullest)
    if others := [index.name for index in indices if index != fullest]:
        notes.append(f"{listed(others)}: {fullest.name}, which lists the most, was followed.")
    # Files that are well named may include more than the index lists.
    return next((stock for stock in named if set(stock.values()) >= set(roles.values())), roles)


def _roles(source: Path, notes: list[str]) -> Roles:
    """By the files' names, or else by an index file, or else by the codes inside them."""
    folder = source if source.is_dir() else source.parent
    paths = _candidates(folder)
    named = _stocks_by_name(paths)
    indices = _those(_entries, paths if source.is_dir() else [source])
    is_an_index = bool(indices) and not source.is_dir()
    if not (source.is_dir() or is_an_index):
        named = [roles for roles in named if source in roles.values()]
    if named and not is_an_index:
        if len(named) > 1:
            raise InputError(folder, "", "there are several stocks here; give one's catch numbers")
        (roles,) = named
    elif indices:
        roles = _from_fullest_index(indices, named, notes)
    else:
        roles = _by_code(_those(quantity_code, paths))
    if lacking := _lacking(roles):
        cause = f"no file was found for {listed(lacking)}; name them as SAM does, or in an index"
        raise InputError(source, "", cause)
    if "surveys" not in roles:
        roles["surveys"] = _survey_file(folder, paths)
    return roles


def _survey_file(folder: Path, paths: list[Path]) -> Path:
    surveys = _those(holds_surveys, paths)
    if len(surveys) != 1:
        cause = f"{len(surveys)} files hold surveys; name the one to fit survey.dat"
        raise InputError(folder, "", cause if surveys else "no file here holds the surveys")
    return surveys[0]


def _unread(folder: Path, read: Iterable[Path | None]) -> list[str]:
    others = [
        path
        for path in sorted(set(folder.iterdir()) - set(read))
        if path.is_file() and not path.name.startswith(".")
        if path.suffix.lower() not in _NOT_DATA and not is_tabled_result(path)
    ]
    indices = _those(_entries, set(others) & set(_candidates(folder)))
    return [path.name for path in others if path not in indices]


def _notes_on(unread: list[str]) -> list[str]:
    discards = [name for name in unread if re.fullmatch(r"(.*[_. -]|)dw\.\w+", name.lower())]
    notes = [f"{name}: discards are the catch less the landings." for name in discards]
    if others := [name for name in unread if name not in discards]:
        notes.append(f"{listed(others, 100)}: not read.")
    return notes


def read_lowestoft(source: Path) -> Lowestoft:
    """From a folder, an index file, any one of the tables, or SAM's configuration."""
    notes: list[str] = []
    files = _roles(_folder_of(source) if is_configuration(source) else source, notes)
    tables = {}
    for role in (role for role in files if role != "surveys"):
        try:
            tables[role] = read_table(files[role], _RULES.get(role), notes)
        except InputError as error:
            # SAM never reads this one, so real assessments have it in any state.
            if role != "unaged tonnes":
                raise
            notes.append(f"{files[role].name}, {error.place}: {error.cause}.")
    surveys = read_surveys(files["surveys"], notes)
    folder = files["surveys"].parent
    path = find_configuration(folder, source)
    configuration = read_configuration(path) if path else Configuration()
    unread = _unread(folder, [*files.values(), path])
    notes += _notes_on(unread)
    return Lowestoft(
        files, tables, surveys, configuration.as_numbers(), notes, configuration, unread
    )
