"""SAM's configuration file: a line `$name`, and then its values."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from catchbook.data.files.number_stream import NUMBER
from catchbook.errors import InputError
from catchbook.settings.text_files import read_text
from catchbook.wording import counted, listed

NONE = -1
_USUAL_NAME = "model.cfg"
_PLACES = ("", "conf", "../conf")
_TELLING_KEY = re.compile(
    r"^\s*\$(minAge|maxAge\w*|key[A-Z]\w+|corFlag|fbarRange|obsCorStruct|stock[A-Z]\w+)", re.M
)


class Row(NamedTuple):
    line: int
    words: list[str]


class Entry(NamedTuple):
    line: int
    rows: list[Row]


@dataclass(frozen=True)
class Configuration:
    """Without a file, every key is absent and so has its default."""

    path: Path | None = None
    entries: dict[str, Entry] = field(default_factory=dict)

    def has(self, key: str) -> bool:
        return key in self.entries and bool(self.entries[key].rows)

    def error(self, key: str, cause: str, line: int | None = None) -> InputError:
        assert self.path  # only a key that was given can be at fault
        return InputError(self.path, f"line {line or self.entries[key].line}", f"{key} {cause}")

    def words(self, key: str, fewest: int = 0, each: str = "") -> list[str]:
        """Empty if the key is. Otherwise it must have the `fewest` entries, one for `each`."""
        rows = self.entries[key].rows if key in self.entries else []
        words = [word for row in rows for word in row.words]
        if words and len(words) < fewest:
            raise self.error(key, _too_few(len(words), fewest, each), rows[0].line)
        return words

    def numbers(self, key: str, fewest: int = 0, each: str = "") -> list[float]:
        """NA is −1."""
        self.words(key, fewest, each)
        rows = self.entries[key].rows if key in self.entries else []
        return [self._number(key, row, word) for row in rows for word in row.words]

    def wholes(self, key: str, fewest: int = 0, each: str = "") -> list[int]:
        self.words(key, fewest, each)
        return [number for row in self.matrix(key) for number in row]

    def matrix(self, key: str, rows: int = 0, columns: int = 0, each: str = "") -> list[list[int]]:
        """Whole numbers, with at least so many rows, one for `each`, and so many columns."""
        given = self.entries[key].rows if key in self.entries else []
        if given and len(given) < rows:
            raise self.error(key, f"has {counted(len(given), 'row')}, but needs {rows}: {each}")
        for row in given:
            if len(row.words) < columns:
                raise self.error(key, _too_few(len(row.words), columns, "in each row"), row.line)
        return [[self._whole(key, row, word) for word in row.words] for row in given]

    def as_numbers(self) -> dict[str, list[float]]:
        """Each key's numbers alone, as a plug-in's translator is given them."""
        return {
            key: [float(word) for word in self.words(key) if NUMBER.fullmatch(word)]
            for key in self.entries
        }

    def _number(self, key: str, row: Row, word: str) -> float:
        if word == "NA":
            return NONE
        if not NUMBER.fullmatch(word) or abs(float(word)) > 1e9:
            raise self.error(key, f"should hold numbers or NA (found {word[:40]!r})", row.line)
        return float(word)

    def _whole(self, key: str, row: Row, word: str) -> int:
        number = self._number(key, row, word)
        if number % 1:
            raise self.error(key, f"should hold whole numbers (found {word})", row.line)
        return int(number)


def _too_few(found: int, needed: int, each: str) -> str:
    return f"has {counted(found, 'value')}, but needs {needed}: {each}".removesuffix(": ")


def read_configuration(path: Path) -> Configuration:
    entries: dict[str, Entry] = {}
    rows: list[Row] | None = None
    for number, line in enumerate(read_text(path).text.split("\n"), start=1):
        words = [word.strip("\"'") for word in re.findall(r"[^\s,]+", line.partition("#")[0])]
        if words and words[0].startswith("$"):
            key = words.pop(0)[1:]
            if key in entries:
                cause = f"{key} was given already, on line {entries[key].line}"
                raise InputError(path, f"line {number}", cause)
            rows = []
            entries[key] = Entry(number, rows)
        if words and rows is None:
            raise InputError(path, f"line {number}", "a key such as $minAge should come first")
        if words and rows is not None:
            rows.append(Row(number, words))
    if not entries:
        raise InputError(path, "", "this has none of SAM's keys; for SAM's defaults, remove it")
    return Configuration(path, entries)


def find_configuration(folder: Path, source: Path) -> Path | None:
    """The file that was asked for, or model.cfg, or else the only one that has SAM's keys."""
    if is_configuration(source):
        return source
    places = [place for inner in _PLACES if (place := folder / inner).is_dir()]
    paths = [path for place in places for path in sorted(place.iterdir()) if path.is_file()]
    if usual := [path for path in paths if path.name.lower() == _USUAL_NAME]:
        return usual[0]
    candidates = list(filter(is_configuration, paths))
    if len(candidates) > 1:
        names = listed(path.name for path in candidates)
        cause = f"{names} could each be SAM's configuration; which is meant? Import that file"
        raise InputError(folder, "", f"{cause}, or name it {_USUAL_NAME}")
    return candidates[0] if candidates else None


def is_configuration(path: Path) -> bool:
    if path.suffix.lower() != ".cfg" or not path.is_file() or path.name.startswith("."):
        return False
    return bool(_TELLING_KEY.search(read_text(path).text))
