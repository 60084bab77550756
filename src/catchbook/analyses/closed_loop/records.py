"""Each replicate's data: the stock's own, and rows like its latest for the years to come."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from catchbook.data.gauges import Gauge
from catchbook.errors import InputError
from catchbook.results.dataset import Dataset

_RECENT = 5  # values, whose spacing a series keeps
Key = tuple[str, tuple[str, ...]]


def _key(gauge: Gauge) -> Key:
    return gauge.table, tuple(gauge.labels.values())


def schedule(years: np.ndarray, last: int, end: int) -> list[int]:
    """A series goes on at its recent spacing, unless it has missed its turn twice."""
    step = round(np.median(np.diff(years[-_RECENT:]))) if years.size > 1 else 0
    if not step or years[-1] + 2 * step <= last:
        return []
    return [year for year in range(years[-1] + step, end + 1, step) if year > last]


class Records:
    """Every year has its rows from the start, so that all fits share one shape.

    Until the world has written them they repeat the latest real values, and a peel hides them.
    """

    def __init__(
        self,
        data: Dataset,
        gauges: Iterable[Gauge],
        carried: Mapping[str, int],
        years: int,
        count: int,
        surveys_lead: bool = False,
    ) -> None:
        """With `surveys_lead`, a series that runs a year past the catch goes on doing so."""
        self._count = count
        self._surveys_lead = surveys_lead
        self.last = max(data.years)
        self.years = years
        self._tables = dict(data.tables)
        self._rows: dict[Key, dict[int, np.ndarray]] = {}
        self._columns: dict[str, str] = {}
        ahead = range(self.last + 1, self.last + years + 1)
        for name in carried.keys() & data.tables.keys():
            self._tables[name] = _carried(data.tables[name], carried[name], self.last, ahead)
        gauges = list(gauges)
        for name in {gauge.table for gauge in gauges}:
            own = [gauge for gauge in gauges if gauge.table == name]
            self._extend(name, own, every_year=name == next(iter(data.tables)))
        self._values = {
            name: np.tile(self._tables[name][column].to_numpy(float), (count, 1))
            for name, column in self._columns.items()
        }
        self._written: set[tuple[Key, int]] = set()

    def _extend(self, name: str, gauges: list[Gauge], every_year: bool) -> None:
        table = self._tables[name]
        added = []
        end = self.last + self.years
        for gauge in gauges:
            rows = _picked(table, gauge)
            seen = np.unique(rows["year"])
            lead = int(self._surveys_lead and seen[-1] > self.last)
            due = schedule(seen, self.last, end + lead)
            later = range(self.last + 1, end + 1) if every_year else due
            # A survey at age may lack some of its ages in any one year.
            ages = (
                rows.drop_duplicates("age", keep="last").sort_values("age")
                if "age" in rows
                else None
            )
            latest = rows[rows["year"] == seen[-1]] if ages is None else ages
            added += [latest.assign(year=year) for year in later]
        table = pd.concat([table, *added], ignore_index=True)
        is_new = table.index >= len(self._tables[name])
        # Readers count on each series' rows standing together.
        if labels := list(gauges[0].labels)[:1]:
            order = table.groupby(labels, sort=False).ngroup().argsort(kind="stable")
            table = table.iloc[order].reset_index(drop=True)
            is_new = is_new[order]
        for gauge in gauges:
            by_year = _picked(table[is_new], gauge).groupby("year").groups
            self._rows[_key(gauge)] = {year: np.array(rows) for year, rows in by_year.items()}
        self._tables[name] = table
        self._columns[name] = gauges[0].column

    def write(self, replicate: int, gauge: Gauge, year: int, values: np.ndarray) -> None:
        """Years count from 1. A series that is not due, or not the assessment's, is passed over."""
        rows = self._rows.get(_key(gauge), {}).get(self.last + year)
        if rows is not None and rows.size == values.size:
            self._values[gauge.table][replicate, rows] = values
            self._written.add((_key(gauge), self.last + year))

    def datasets(self, known: int) -> list[Dataset]:
        """Each replicate's, for a fit that peels all but the first `known` new years."""
        for key, years in self._rows.items():
            if any(y <= self.last + known and (key, y) not in self._written for y in years):
                cause = f"this world cannot give {' '.join([key[0], *key[1]])}; choose another run"
                raise InputError("closed_loop.worlds", "", cause)
        return [self._dataset(replicate) for replicate in range(self._count)]

    def _dataset(self, replicate: int) -> Dataset:
        filled = {
            name: self._tables[name].assign(**{column: self._values[name][replicate].copy()})
            for name, column in self._columns.items()
        }
        return Dataset(self._tables | filled)


def _picked(table: pd.DataFrame, gauge: Gauge) -> pd.DataFrame:
    return table[(table[list(gauge.labels)] == pd.Series(gauge.labels)).all(axis=1)]


def _carried(table: pd.DataFrame, years: int, last: int, ahead: range) -> pd.DataFrame:
    """The later years have the mean of the last `years`."""
    places = [name for name in table if name == "age" or table[name].dtype.kind not in "if"]
    recent = table[table["year"].between(last - years + 1, last)]
    mean = recent.groupby(places or np.zeros(len(recent)), sort=False).mean(numeric_only=True)
    mean = mean.reset_index(drop=not places)
    return pd.concat(
        [table[table["year"] <= last], *(mean.assign(year=y) for y in ahead)], ignore_index=True
    )
