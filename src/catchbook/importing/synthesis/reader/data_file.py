"""A Stock Synthesis data file."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.data.files.number_stream import NON_NEGATIVE, POSITIVE, NumberStream, Rule, between
from catchbook.importing.synthesis.reader.rows import END, until_end
from catchbook.settings import limits

__all__ = ["END"]

EQUILIBRIUM = -999
BYCATCH = 2
SURVEY = 3
PREDATOR = 4
_OBSERVATION = ["year", "month", "fleet", "value", "se"]
LENGTH_LABELS = ["year", "month", "fleet", "sex", "partition", "size"]
AGE_LABELS = [*LENGTH_LABELS[:-1], "error", "shortest", "longest", "size"]
_YEAR = between(0, 9998)
_SAMPLE_RULES = {"sex": between(0, 3), "partition": between(0, 2)}


@dataclass(frozen=True)
class Fleet:
    name: str
    kind: int
    """1 has a catch, 2 a bycatch, and 4 is a predator. Any other is a survey."""
    in_numbers: bool
    scaled: bool
    """Whether its catch has a multiplier."""
    fishes_all_year: bool = True
    """Whether its samples are of the year's catch, whatever their month."""
    line: int = 0


class SampleOptions(NamedTuple):
    """How one fleet's compositions are fitted."""

    tail_compression: float
    constant: float
    combined_bins: float
    folded_bins: float
    error: float
    """0 is multinomial, and 1 and 2 are the forms of the Dirichlet-multinomial."""
    parameter: float
    smallest_size: float = 1


@dataclass(frozen=True)
class Aged:
    bins: np.ndarray
    errors: np.ndarray
    """(definitions, 2, true ages): the mean and the sd of the read age."""
    dirichlet: dict[int, tuple[int, int]]
    """Each fleet's form of the Dirichlet-multinomial, or 0, and the number of its parameter."""
    rows: pd.DataFrame
    """AGE_LABELS, then the bins as for lengths."""
    options: dict[int, SampleOptions]
    range_method: int = 1
    """Whether length ranges count the population's bins (1) or the data's (2), or are lengths."""


@dataclass(frozen=True)
class Other:
    """What follows the ages."""

    sizes_at_age: pd.DataFrame
    """Labels, and then the mean sizes and the numbers of fish, each in the bins of the ages."""
    environment: pd.DataFrame
    size_frequency_fleets: list[int]
    has_tags: bool
    has_morphs: bool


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
    aged: Aged
    subseasons: int
    discard_errors: dict[int, float]
    mean_size_rows: pd.DataFrame
    mean_size_freedom: float
    length_options: dict[int, SampleOptions] | None
    """None where they are given by partition."""
    other: Other
    lines: dict[str, int]
    """Where each option stands in the file."""


def read_data_file(path: Path) -> DataFile:
    file = NumberStream(path)
    first = file.whole("first year", _YEAR)
    last = file.whole("last year", between(first, first + limits.YEARS - 1))
    seasons = file.whole("seasons", between(1, 12))
    if abs(sum(file.numbers("months in each season", seasons, POSITIVE)) - 12) > 0.1:
        cause = (
            "these should add up to 12. A model whose years are shorter cannot be imported; "
            "pool its data into years"
        )
        raise file.error("months in each season", cause)
    subseasons = file.whole("subseasons", between(2, 100))
    spawning_month = file.number("spawning month", NON_NEGATIVE)
    sexes = file.whole("sexes", (lambda value: value in (1, 2, -1), "be 1, 2 or -1"))
    oldest = file.whole("oldest age", between(1, 500))
    areas = file.whole("areas", between(1, 100))
    fleets = {n + 1: _fleet(file, areas) for n in range(file.whole("fleets", between(1, 500)))}
    for _ in (fleet for fleet in fleets.values() if fleet.kind == BYCATCH):
        file.numbers("bycatch options", 6)

    known: Rule = (lambda value: abs(value) in fleets, f"be a fleet from 1 to {len(fleets)}")
    rules = {"fleet": known, "year": between(-9998, 9998)}
    columns = ["year", "season", "fleet", "value", "se"]
    catch = until_end(file, "catch", columns, rules | {"value": NON_NEGATIVE})
    index_kinds = _index_kinds(file, len(fleets))
    indices = until_end(file, "index", _OBSERVATION, rules)
    discard_units, discard_errors, discards = _discards(file, len(fleets), rules)
    mean_size_freedom, mean_size_rows = _mean_sizes(file, rules)
    population_edges = _population_edges(file)
    length_options, edges, lengths = _lengths(file, len(fleets), abs(sexes), rules)
    aged = _ages(file, len(fleets), abs(sexes), oldest, rules)
    other = _other(file, abs(sexes), aged.bins.size, rules)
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
        mean_sizes=len(mean_size_rows),
        population_edges=population_edges if population_edges.size else edges,
        edges=edges,
        lengths=lengths,
        aged=aged,
        subseasons=subseasons,
        discard_errors=discard_errors,
        mean_size_rows=mean_size_rows,
        mean_size_freedom=mean_size_freedom,
        length_options=length_options,
        other=other,
        lines=file.lines,
    )


def _no_rows(columns: list[str]) -> pd.DataFrame:
    return pd.DataFrame(columns=[*columns, "line"], dtype=float)


def _fleet(file: NumberStream, areas: int) -> Fleet:
    kind = file.whole("fleet type", between(1, 9))
    timing = file.number("fleet timing")
    file.whole("fleet area", between(1, areas))
    unit = file.number("catch unit")
    scaled = file.whole("catch multiplier", between(0, 1))
    name = file.word("fleet name")
    return Fleet(name, kind, unit == 2, bool(scaled), timing < 0 and kind < SURVEY, file.line)


def _index_kinds(file: NumberStream, fleets: int) -> dict[int, list[float]]:
    width = 3 if file.line_width() == 3 else 4  # early releases had no report flag
    kinds = {}
    for number in range(1, fleets + 1):
        file.whole(f"index options of fleet {number}", between(number, number))
        kinds[number] = file.numbers("index options", width - 1)[:2]
    return kinds


def _discards(
    file: NumberStream, fleets: int, rules: dict[str, Rule]
) -> tuple[dict[int, int], dict[int, float], pd.DataFrame]:
    """Each discarding fleet's units and kind of error, and the observations."""
    units = {}
    errors = {}
    for _ in range(file.whole("fleets with discards", between(0, fleets))):
        number = file.whole("discard options: fleet", rules["fleet"])
        units[number] = file.whole("discard units", between(1, 3))
        errors[number] = file.number(f"discard error of fleet {number}")
    if not units:
        return units, errors, _no_rows(_OBSERVATION)
    with_options: Rule = (lambda value: abs(value) in units, "be a fleet with discard options")
    return units, errors, until_end(file, "discards", _OBSERVATION, rules | {"fleet": with_options})


def _mean_sizes(file: NumberStream, rules: dict[str, Rule]) -> tuple[float, pd.DataFrame]:
    columns = ["year", "month", "fleet", "partition", "type", "value", "se"]
    if not file.whole("mean body size switch", between(0, 1)):
        return 0, _no_rows(columns)
    freedom = file.number("mean body size: degrees of freedom", POSITIVE)
    return freedom, until_end(file, "mean body size", columns, rules | _SAMPLE_RULES)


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
        if not 1 <= (largest - smallest) / width < limits.BINS:
            raise file.error("population bins", f"there should be 2 to {limits.BINS:,} of these")
        return np.arange(smallest, largest + width / 2, width)
    count = file.whole("population bins", between(2, limits.BINS)) if method == 3 else 0
    return _increasing(file, "population bins", count)


def _sample_options(file: NumberStream, what: str, fleets: int) -> dict[int, SampleOptions]:
    width = 6 if file.line_width() == 6 else 7  # early releases had no smallest size
    return {
        fleet: SampleOptions(*file.numbers(f"{what} of fleet {fleet}", width))
        for fleet in range(1, fleets + 1)
    }


def _lengths(
    file: NumberStream, fleets: int, sexes: int, rules: dict[str, Rule]
) -> tuple[dict[int, SampleOptions] | None, np.ndarray, pd.DataFrame]:
    switch = file.whole("length switch", between(0, 2))
    if not switch:
        return {}, np.array([]), _no_rows(LENGTH_LABELS)
    options = None
    if switch == 1:
        options = _sample_options(file, "length options", fleets)
    else:
        until_end(file, "length options", ["fleet", "partition"], {}, 7, None)
    edges = _increasing(file, "length bins", file.whole("length bins", between(2, limits.BINS)))
    rows = until_end(file, "lengths", LENGTH_LABELS, rules | _SAMPLE_RULES, sexes * edges.size)
    return options, edges, rows


def _ages(file: NumberStream, fleets: int, sexes: int, oldest: int, rules: dict[str, Rule]) -> Aged:
    count = file.whole("age bins", between(0, 500))
    if not count:
        return Aged(np.array([]), np.array([]), {}, _no_rows(AGE_LABELS), {})
    bins = _increasing(file, "age bins", count)
    definitions = file.whole("ageing errors", between(0, 10_000))
    errors = file.numbers("ageing errors", definitions * 2 * (oldest + 1))
    options = _sample_options(file, "age options", fleets)
    range_method = file.whole("length ranges: method", between(1, 3))
    rules = rules | _SAMPLE_RULES | {"error": between(0, definitions)}
    return Aged(
        bins=bins,
        errors=np.reshape(errors, (definitions, 2, oldest + 1)),
        dirichlet={fleet: (int(its.error), int(its.parameter)) for fleet, its in options.items()},
        rows=until_end(file, "ages", AGE_LABELS, rules, sexes * count),
        options=options,
        range_method=range_method,
    )


def _other(file: NumberStream, sexes: int, age_bins: int, rules: dict[str, Rule]) -> Other:
    labels = [*LENGTH_LABELS[:-1], "error", "size"]
    sizes_at_age = _no_rows(labels)
    if file.whole("size at age switch", between(0, 1000)):
        values = 2 * sexes * age_bins
        sizes_at_age = until_end(file, "size at age", labels, rules | _SAMPLE_RULES, values, None)
    columns = ["year", "series", "value"]
    environment = _no_rows(columns)
    if file.whole("environmental series", between(0, 1000)):
        environment = until_end(file, "environment", columns, {"year": rules["year"]})
    size_frequency_fleets = _size_frequencies(file, sexes, rules["fleet"])
    has_tags = bool(file.whole("tag switch", between(0, 2)))
    has_morphs = not has_tags and bool(file.whole("morph switch", between(0, 1)))
    # Notes sometimes follow the end mark.
    rest = [token for token, _ in file.tokens[file.position :]]
    if "999" not in (rest if has_tags or has_morphs else rest[:2]):
        file.position = min(file.position + 2, len(file.tokens))
        cause = "the file should end here with 999; it is truncated, or a line is lost or doubled"
        raise file.error("end mark", cause)
    return Other(sizes_at_age, environment, size_frequency_fleets, has_tags, has_morphs)


def _size_frequencies(file: NumberStream, sexes: int, fleet_rule: Rule) -> list[int]:
    """The fleets that have any."""
    what = "size frequencies"
    methods = file.whole(f"{what}: methods", between(-1, 100))
    if has_likelihoods := methods == -1:
        methods = file.whole(f"{what}: methods", between(1, 100))
    bins = [file.whole(f"{what}: bins", between(1, limits.BINS)) for _ in range(methods)]
    file.numbers(f"{what}: units, scales and constants", 3 * methods)
    samples = [file.whole(f"{what}: samples", between(0, 100_000)) for _ in range(methods)]
    file.numbers(f"{what}: likelihoods", 2 * methods * has_likelihoods)
    file.numbers(f"{what}: edges", sum(bins))
    fleets = []
    for _ in range(sum(samples)):
        method = file.whole(f"{what}: method", between(1, methods))
        file.numbers(f"{what}: date", 2)
        fleets.append(abs(file.whole(f"{what}: fleet", fleet_rule)))
        file.numbers(what, 3 + sexes * bins[method - 1])
    return sorted(set(fleets))
