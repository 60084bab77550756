"""Known data in any layout read back equal, or are refused with a cause. They never differ."""

import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from support.random_tables import KINDS, TRAPS, YEARS, Writer

from catchbook import InputError
from catchbook.data import age_tables
from catchbook.data.discards import read_discards
from catchbook.data.lengths.records import read_lengths
from catchbook.data.references import read_references
from catchbook.data.yearly_tables import read_growth, read_index, read_landings
from catchbook.models.catch_at_age.settings.fleets import CompositionData
from catchbook.results.notices import settled
from catchbook.settings import tables
from catchbook.settings.population.indices import IndexData
from catchbook.settings.references import Reference, Spawners

SPAN = range(YEARS[0], YEARS[-1] + 1)


def landings(path, given):
    rows, table = read_landings(path, tables.Landings(**given))
    return rows.groupby("year")["weight"].sum(), table.notices


def discards(path, given):
    amounts, table = read_discards(path, tables.DiscardTable(**given), "a", pd.Series(1e3, YEARS))
    return amounts, table.notices


def index(path, given):
    rows, notices = read_index(path, IndexData(**given), given["unit"], SPAN, False)
    return rows.set_index("year")["value"], notices


def growth(path, given):
    unit = given.pop("unit")
    rows, notices = read_growth(path, tables.TableFile(**given), SPAN, 1, unit)
    return rows.set_index("year")["linf"], notices


def reference(path, given):
    own = Spawners(1, "weight", given["unit"])
    rows, _, notices = read_references({"a": Reference(**given)}, {given["file"]: path}, own)
    return rows.set_index("year")["value"], notices


def lengths(path, given):
    records = read_lengths(path, tables.LengthTable(length_unit="cm", **given), "cm", None)
    by_bin = records.rows.groupby(["year", "lower"])["amount"].sum()
    return by_bin.rename(lambda edge: f"{edge:g}-{edge + 5:g}", level=1), records.table.notices


def ages(path, given):
    wide, _, notices = age_tables.read_compositions(path, CompositionData(**given), False, "a")
    return wide.stack(), notices


def index_at_age(path, given):
    wide, _, notices = age_tables.read_index_at_age(
        path, IndexData(measures="numbers", **given), "a"
    )
    return wide.stack(), notices


def weights(path, given):
    wide, notices = age_tables.read_weights(path, tables.WeightTable(**given))
    return wide.stack(), notices


def biology(wanted):
    def read(path, given):
        wide, notices = age_tables.read_biology(path, tables.TableFile(**given), wanted, 10)
        return wide.stack(), notices

    return read


READERS = {
    "landings": landings,
    "discards": discards,
    "index": index,
    "growth": growth,
    "reference": reference,
    "lengths": lengths,
    "ages": ages,
    "index at age": index_at_age,
    "weights": weights,
    "mortality": biology(age_tables.MORTALITY),
    "maturity": biology(age_tables.MATURITY),
}


def outcome(name, seed, folder):
    draw, kind = random.Random(f"{name} {seed}"), KINDS[name]
    writer = Writer(kind, draw, draw.choice(TRAPS) if draw.random() < 0.4 else None)
    path = writer.write(folder)
    group = "trapped" if writer.is_trapped else "sound"
    try:
        found, notices = READERS[name](path, {"file": path.name, **writer.settings})
        warnings = [each.text for each in settled(notices) if each.kind == "warning"]
    except InputError as error:
        assert error.file == path and len(error.cause.split()) > 3
        return group, "refused", str(error)
    truth = kind.truth.set_index([key for key in ("year", kind.by) if key])["value"]
    found = found.dropna() / kind.units.get(writer.settings.get("unit"), 1)
    if writer.trap == "blank":
        # The blank may come back as no value, or as part of a year that a warning names.
        year = writer.table.loc[writer.table["value"].isna(), "year"].item()
        if any(str(year) in warning for warning in warnings):
            found, truth = found.drop(year, errors="ignore"), truth.drop(year)
        elif len(found) == len(truth) - 1:
            truth = truth[found.index]
    is_equal = len(found) == len(truth) and np.allclose(found.reindex(truth.index), truth)
    assert is_equal, f"{name}, seed {seed}, {writer.trap}: {writer.settings}, {writer.headings}"
    return group, "warned" if warnings else "equal", " ".join(warnings)


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize(
    "seeds",
    [range(25), pytest.param(range(1000, 1500), marks=pytest.mark.long)],
    ids=["few", "many"],
)
def test_a_table_reads_back_equal_or_is_refused(name, seeds, tmp_path):
    counts = Counter(outcome(name, seed, tmp_path)[:2] for seed in seeds)
    print(name, dict(sorted(counts.items())))
    # Refusing everything would never differ either.
    assert counts["sound", "equal"] > 2 * counts["sound", "refused"]
