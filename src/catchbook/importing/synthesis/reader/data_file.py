"""A Stock Synthesis data file, as far as its ages."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.files.number_stream import NON_NEGATIVE, POSITIVE, NumberStream, Rule, between
from catchbook.settings import limits

END = -9999
EQUILIBRIUM = -999
SURVEY = 3
_OBSERVATION = ["year", "month", "fleet", "value", "se"]
LENGTH_LABELS = ["year", "month", "fleet", "sex", "partition", "size"]
AGE_LABELS = [*LENGTH_LABELS[:-1], "error", "shortest", "longest", "size"]
_YEAR = between(0, 9998)


@dataclass(frozen=True)
class Fleet:
    name: str
    kind: int
    """1 has a catch, 2 a bycatch, and 3 is a survey."""
    in_numbers: bool
    scaled: bool
    """Whether its catch has a multiplier."""


@dataclass(frozen=True)
class DataFile:
    path: Path
    years: range
    seasons: int
    spawning_month: float
    sexes: int
    """−1 is one sex, of which only the female share spawns."""
    oldest: int
    areas: int
    fleets: dict[int, Fleet]
    catch: pd.DataFrame
    index_kinds: dict[int, list[float]]
    """Each fleet's units and kind of error."""
    indices: pd.DataFrame
    discard_units: dict[int, int]
    discards: pd.DataFrame
    mean_sizes: int
    population_edges: np.ndarray
    edges: np.ndarray
    """The lower edges of the data's bins."""
    lengths: pd.DataFrame
    """LENGTH_LABELS, then a column for each bin by its number: the females', then the males'."""
    aged: "Aged"


@dataclass(frozen=True)
class Aged:
    bins: np.ndarray
    errors: np.ndarray
    """(definitions, 2, true ages): the mean and the sd of the read age."""
    dirichlet: dict[int, tuple[int, int]]
    """Each fleet's form of the Dirichlet-multinomial, or 0, and the number of its parameter."""
    rows: pd.DataFrame
    """AGE_LABELS, then the bins as for lengths."""


def read_data_file(path: Path) -> DataFile:
    file = NumberStream(path)
    first = file.whole("first year", _YEAR)
    last = file.whole("last year", between(first, first + limits.YEARS - 1))
    seasons = file.whole("seasons", between(1, 12))
    file.numbers("months in each season", seasons, POSITIVE)
    file.whole("subseasons", between(2, 100))
    spawning_month = file.number("spawning month", NON_NEGATIVE)
    sexes = file.whole("sexes", (lambda value: value in (1, 2, -1), "be 1, 2 or -1"))
    oldest = file.whole("oldest age", between(1, 500))
    areas = file.whole("areas", between(1, 100))
    fleets = {n + 1: _fleet(file, areas) for n in range(file.whole("fleets", between(1, 500)))}
    for _ in (fleet for fleet in fleets.values() if fleet.kind == 2):
        file.numbers("bycatch options", 6)

    known: Rule = (lambda value: abs(value) in fleets, f"be a fleet from 1 to {len(fleets)}")
    rules = {"fleet": known, "year": between(-9998, 9998)}
    columns = ["year", "season", "fleet", "value", "se"]
    catch = _until_end(file, "catch", columns, rules | {"value": NON_NEGATIVE})
    index_kinds = _index_kinds(file, len(fleets))
    indices = _until_end(file, "index", _OBSERVATION, rules)
    discard_units, discards = _discards(file, len(fleets), rules)
    mean_sizes = _count_of_mean_sizes(file, rules)
    population_edges = _population_edges(file)
    edges, lengths = _lengths(file, len(fleets), abs(sexes), rules)
    aged = _ages(file, len(fleets), abs(sexes), oldest, rules)
    _check_the_end(file)
    return DataFile(
        path=path,
        years=range(first, last + 1),
        seasons=seasons,
        spawning_month=spawning_month,
        sexes=sexes,
        oldest=oldest,
        areas=areas,
        fleets=fleets,
        catch=catch,
        index_kinds=index_kinds,
        indices=indices,
        discard_units=discard_units,
        discards=discards,
        mean_sizes=mean_sizes,
        population_edges=population_edges if population_edges.size else edges,
        edges=edges,
        lengths=lengths,
        aged=aged,
    )


def _index_kinds(file: NumberStream, fleets: int) -> dict[int, list[float]]:
    width = 3 if file.line_width() == 3 else 4  # early releases had no report flag
    kinds = {}
    for number in range(1, fleets + 1):
        file.whole("index options: fleet", between(number, number))
        kinds[number] = file.numbers("index options", width - 1)[:2]
    return kinds


def _discards(
    file: NumberStream, fleets: int, rules: dict[str, Rule]
) -> tuple[dict[int, int], pd.DataFrame]:
    """Each discarding fleet's units, and the observations."""
    units = {}
    for _ in range(file.whole("fleets with discards", between(0, fleets))):
        number = file.whole("discard options: fleet", rules["fleet"])
        units[number] = file.whole("discard units", between(1, 3))
        file.number("discard error")
    if not units:
        return units, pd.DataFrame(columns=_OBSERVATION)
    return units, _until_end(file, "discards", _OBSERVATION, rules)


def _count_of_mean_sizes(file: NumberStream, rules: dict[str, Rule]) -> int:
    if not file.whole("mean body size switch", between(0, 1)):
        return 0
    file.number("mean body size: degrees of freedom")
    columns = ["year", "month", "fleet", "partition", "type", "value", "se"]
    return len(_until_end(file, "mean body size", columns, rules))


def _check_the_end(file: NumberStream) -> None:
    """Only the next switch and the end mark can show that no value was lost or added above."""
    file.whole("size at age switch", between(0, 1000))
    last_token, _ = file.tokens[-1]
    if last_token not in ("999", "ENDDATA") and not _closes(file):
        file.position = len(file.tokens)
        raise file.error("end mark", "the file should end with 999; it is truncated")


def _closes(file: NumberStream) -> bool:
    """Notes sometimes follow the end mark."""
    return any(token == "999" for token, _ in file.tokens[-200:])


def _fleet(file: NumberStream, areas: int) -> Fleet:
    kind = file.whole("fleet type", between(1, 4))
    file.number("fleet timing")
    file.whole("fleet area", between(1, areas))
    unit = file.number("catch unit")
    scaled = file.whole("catch multiplier", between(0, 1))
    return Fleet(file.word("fleet name"), kind, unit == 2, bool(scaled))


def _until_end(
    file: NumberStream,
    what: str,
    columns: list[str],
    rules: dict[str, Rule],
    more: int = 0,
) -> pd.DataFrame:
    """Rows up to the one that starts with −9999. `more` frequencies follow the named columns."""
    rows: list[list[float]] = []
    while True:
        closing = file.position < len(file.tokens) and file.tokens[file.position][0].startswith(
            str(END)
        )
        rule: Callable[[str], Rule | None] = (lambda _: None) if closing else rules.get
        row = [file.number(f"{what}: {name}", rule(name)) for name in columns]
        used = not closing and min(row[0], row[2]) > 0
        row += file.numbers(f"{what} of {row[0]:g}", more, NON_NEGATIVE if used else None)
        if closing:
            table = pd.DataFrame(rows, columns=[*columns, *range(more)], dtype=float)
            return table.astype({"year": int, "fleet": int})
        rows.append(row)


def _increasing(file: NumberStream, what: str, count: int) -> np.ndarray:
    edges = np.array(file.numbers(what, count, NON_NEGATIVE))
    if (np.diff(edges) <= 0).any():
        raise file.error(what, "these should increase; is their count right?")
    return edges


def _population_edges(file: NumberStream) -> np.ndarray:
    method = file.whole("population bins: method", between(1, 3))
    if method == 2:
        width = file.number("population bins: width", POSITIVE)
        smallest, largest = file.numbers("population bins: range", 2, NON_NEGATIVE)
        return np.arange(smallest, largest + width / 2, width)
    count = file.whole("population bins", between(2, 5000)) if method == 3 else 0
    return _increasing(file, "population bins", count)


def _lengths(
    file: NumberStream, fleets: int, sexes: int, rules: dict[str, Rule]
) -> tuple[np.ndarray, pd.DataFrame]:
    switch = file.whole("length switch", between(0, 2))
    if not switch:
        return np.array([]), pd.DataFrame(columns=LENGTH_LABELS)
    if switch == 1:
        file.numbers("length options", fleets * (6 if file.line_width() == 6 else 7))
    else:
        _until_end(file, "length options", ["fleet", "partition", "year"], {}, 6)
    edges = _increasing(file, "length bins", file.whole("length bins", between(2, 5000)))
    rules = rules | {"sex": between(0, 3), "partition": between(0, 2)}
    return edges, _until_end(file, "lengths", LENGTH_LABELS, rules, sexes * edges.size)


def _ages(file: NumberStream, fleets: int, sexes: int, oldest: int, rules: dict[str, Rule]) -> Aged:
    count = file.whole("age bins", between(0, 500))
    if not count:
        return Aged(np.array([]), np.array([]), {}, pd.DataFrame(columns=AGE_LABELS))
    bins = _increasing(file, "age bins", count)
    definitions = file.whole("ageing errors", between(0, 10_000))
    errors = file.numbers("ageing errors", definitions * 2 * (oldest + 1))
    width = 6 if file.line_width() == 6 else 7
    options = np.reshape(file.numbers("age options", fleets * width), (fleets, width))
    file.whole("length ranges: method", between(1, 3))
    rules = rules | {"sex": between(0, 3), "partition": between(0, 2)}
    return Aged(
        bins,
        np.reshape(errors, (definitions, 2, oldest + 1)),
        {
            fleet: (int(form), int(parameter))
            for fleet, (_, _, _, _, form, parameter, *_) in enumerate(options, start=1)
        },
        _until_end(
            file, "ages", AGE_LABELS, rules | {"error": between(0, definitions)}, sexes * count
        ),
    )
