"""Two stocks' tidy tables, cut into series that can be exchanged one by one."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from catchbook.results.dataset import Dataset

Source = Literal["old", "revised", "new"]
"""`revised` is the new values, in the old years."""
_NAMING = ("index", "fleet", "gear", "quantity")
_PLACING = (
    *("period", "year", "other_year", "series", "error", "part", "measure", "sample", "sex"),
    *("is_male", "length_bin", "age", "read_age", "lower", "length"),
)
_UNLISTED = ("upper",)
_ROUNDING = 1e-4
REVISIONS = ["table", "series", "year", "cell", "column", "old", "new"]


class Series(NamedTuple):
    table: str
    name: str


def series_of(dataset: Dataset) -> dict[Series, pd.DataFrame]:
    series: dict[Series, pd.DataFrame] = {}
    for table, rows in dataset.tables.items():
        column = next((name for name in _NAMING if name in rows), None)
        groups = rows.groupby(column, sort=False) if column else [("", rows)]
        series |= {Series(table, str(name)): its_rows for name, its_rows in groups}
    return series


def in_old_years(new: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    if "last_year" in new:  # a table's extent
        return new.assign(last_year=new["last_year"].clip(upper=old["last_year"].max()))
    dated = [column for column in ("year", "other_year") if column in new and column in old]
    return new[(new[dated] <= old[dated].max()).all(axis=1)]


def assembled(old: Dataset, new: Dataset, sources: Mapping[Series, Source]) -> Dataset:
    before = series_of(old)
    after = series_of(new)
    # Tables keep their order and their columns, even those without rows.
    first, second = (old, new) if set(sources.values()) == {"old"} else (new, old)
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in (*first.tables, *second.tables)}
    for key, source in sources.items():
        rows = before[key] if source == "old" else after[key]
        parts[key.table].append(in_old_years(rows, before[key]) if source == "revised" else rows)
    tables = {
        name: pd.concat(rows, ignore_index=True) if rows else first.tables[name][:0]
        for name, rows in parts.items()
        if rows or (name in first.tables and first.tables[name].empty)
    }
    return Dataset(tables)


def revisions(old: Dataset, new: Dataset) -> pd.DataFrame:
    """Every old value that differs in the new data, is gone, or has been filled in."""
    before = series_of(old)
    after = series_of(new)
    rows = (row for key in before if key in after for row in _revised(key, before[key], after[key]))
    return pd.DataFrame(rows, columns=REVISIONS).astype({"year": "Int64"})


def _placed(table: pd.DataFrame, places: list[str]) -> pd.DataFrame:
    """Rows that share a place, such as a year's two values of an index, are taken in order."""
    if "sample" in table:  # such a table lists its empty bins only in its last year
        table = table[table["fish"] > 0]
    if not places:
        return table.reset_index(drop=True)
    return table.set_index([*places, table.groupby(places, dropna=False).cumcount().rename("turn")])


def _revised(key: Series, old: pd.DataFrame, new: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    places = [name for name in _PLACING if name in old and name in new]
    numeric = old.select_dtypes("number").columns.intersection(new.columns)
    sides = [_placed(table, places) for table in (old, in_old_years(new, old))]
    for column in numeric.difference([*places, *_UNLISTED], sort=False):
        both = pd.concat([side[column] for side in sides], axis=1, keys=["old", "new"])
        changed = both[
            ~np.isclose(both["old"], both["new"], rtol=_ROUNDING, atol=0, equal_nan=True)
        ]
        for row in changed.reset_index().to_dict("records"):
            cell = ", ".join(f"{name} {row[name]}" for name in places if name != "year")
            yield *key, row.get("year"), cell.replace("_", " "), column, row["old"], row["new"]
