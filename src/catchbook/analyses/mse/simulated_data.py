"""Each replicate's data: the stock's real tables, extended by the years that are simulated."""

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Fitted
from catchbook.data.observation_model import ObservationModel
from catchbook.errors import InputError
from catchbook.results.dataset import Dataset

_RECENT = 5  # values, whose spacing a series keeps
Series = tuple[str, ...]
"""A series' table, and then its labels."""


def _series_of(model: ObservationModel) -> Series:
    return (model.table, *model.labels.values())


def schedule(years: np.ndarray, last: int, end: int) -> list[int]:
    """The years after the `last` of the data, up to the `end`, in which a series is observed.

    It goes on at its recent spacing, unless it has missed its turn twice.
    """
    spacing = round(np.median(np.diff(years[-_RECENT:]))) if years.size > 1 else 0
    if not spacing or years[-1] + 2 * spacing <= last:
        return []
    return [year for year in range(years[-1] + spacing, end + 1, spacing) if year > last]


class SimulatedData:
    """Every year has its rows from the start, so that all refits share their compiled code.

    Until they are observed, those rows repeat the latest real values, and a peel hides them.
    """

    def __init__(
        self, base: Fitted, real: Dataset, years: int, replicates: int, surveys_lead: bool
    ) -> None:
        """With `surveys_lead`, a series that runs a year past the catch goes on doing so."""
        self.last_real_year = max(real.years)
        self.years = years
        self._new_years = range(self.last_real_year + 1, self.last_real_year + years + 1)
        self._replicates = replicates
        self._surveys_lead = surveys_lead
        self._catch_table = next(iter(real.tables))
        self._tables = dict(real.tables)
        self._rows: dict[Series, dict[int, np.ndarray]] = {}
        self._observed: set[tuple[Series, int]] = set()

        for name, mean_of_years in base.assessment.carried_tables.items():
            if name in real.tables:
                self._tables[name] = _carried(real.tables[name], mean_of_years, self._new_years)
        models = base.observation_models
        self._value_columns = {model.table: model.column for model in models}
        self._values = {}
        for name, column in self._value_columns.items():
            self._extend(name, [model for model in models if model.table == name])
            values = self._tables[name][column].to_numpy(float)
            self._values[name] = np.tile(values, (replicates, 1))

    def add(self, replicate: int, model: ObservationModel, year: int, values: np.ndarray) -> None:
        """Years count from 1. A series that is not due, or not the assessment's, is passed over."""
        series = _series_of(model)
        calendar_year = self.last_real_year + year
        rows = self._rows.get(series, {}).get(calendar_year)
        if rows is not None and rows.size == values.size:
            self._values[model.table][replicate, rows] = values
            self._observed.add((series, calendar_year))

    def datasets(self, new_years: int) -> list[Dataset]:
        """Each replicate's, for a fit that keeps the first `new_years` and peels the rest."""
        for series, years in self._rows.items():
            due = (year for year in years if year <= self.last_real_year + new_years)
            if any((series, year) not in self._observed for year in due):
                name = " ".join(map(str, series))
                cause = f"this operating model cannot give {name}; choose another run"
                raise InputError("closed_loop.operating_models", "", cause)
        return [self._dataset(replicate) for replicate in range(self._replicates)]

    def _dataset(self, replicate: int) -> Dataset:
        filled = {
            name: self._tables[name].assign(**{column: self._values[name][replicate].copy()})
            for name, column in self._value_columns.items()
        }
        return Dataset(self._tables | filled)

    def _extend(self, name: str, models: list[ObservationModel]) -> None:
        """Add the coming years' rows to a table, and note where each series' rows are."""
        real = self._tables[name]
        added = []
        for model in models:
            rows = _rows_of(real, model)
            latest = _latest_rows(rows)
            added += [latest.assign(year=year) for year in self._years_due(name, rows)]
        table = pd.concat([real, *added], ignore_index=True)
        is_new = table.index >= len(real)
        # Readers count on each series' rows standing together.
        if naming_column := next(iter(models[0].labels), None):
            order = table.groupby(naming_column, sort=False).ngroup().argsort(kind="stable")
            table = table.iloc[order].reset_index(drop=True)
            is_new = is_new[order]
        for model in models:
            by_year = _rows_of(table[is_new], model).groupby("year").groups
            self._rows[_series_of(model)] = {year: np.array(rows) for year, rows in by_year.items()}
        self._tables[name] = table

    def _years_due(self, table: str, rows: pd.DataFrame) -> list[int]:
        if table == self._catch_table:
            return list(self._new_years)
        observed_years = np.unique(rows["year"])
        end = self._new_years[-1]
        if self._surveys_lead and observed_years[-1] > self.last_real_year:
            end += 1
        return schedule(observed_years, self.last_real_year, end)


def _rows_of(table: pd.DataFrame, model: ObservationModel) -> pd.DataFrame:
    has_label = table[list(model.labels)] == pd.Series(model.labels)
    return table[has_label.all(axis=1)]


def _latest_rows(rows: pd.DataFrame) -> pd.DataFrame:
    if "age" in rows:  # a survey at age may lack some of its ages in any one year
        return rows.drop_duplicates("age", keep="last").sort_values("age")
    return rows[rows["year"] == rows["year"].max()]


def _carried(table: pd.DataFrame, mean_of_years: int, new_years: range) -> pd.DataFrame:
    """A yearly table, such as weight at age, in which the new years have the recent mean."""
    last_year = new_years[0] - 1
    labels = [name for name in table if name == "age" or table[name].dtype.kind not in "if"]
    recent = table[table["year"].between(last_year - mean_of_years + 1, last_year)]
    one_group = np.zeros(len(recent))
    mean = recent.groupby(labels or one_group, sort=False).mean(numeric_only=True)
    mean = mean.reset_index(drop=not labels)
    future = [mean.assign(year=year) for year in new_years]
    return pd.concat([table[table["year"] <= last_year], *future], ignore_index=True)
