"""Indices of abundance as one tidy table."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from catchbook.data.yearly_tables import read_index
from catchbook.errors import each_of
from catchbook.results.notices import Notice
from catchbook.settings.population.indices import IndexData
from catchbook.settings.population.life_history import Units
from catchbook.units import conversion


def index_table(
    settings: Mapping[str, IndexData],
    given: Mapping[str, pd.DataFrame],
    files: Mapping[str, Path],
    years: range,
    units: Units,
    notices: list[Notice],
    convert: bool = True,
) -> pd.DataFrame:
    """Every index in the model's units. One without a file is taken from `given`."""

    def table_of(name: str) -> pd.DataFrame:
        index = settings[name]
        if index.file:
            drop = index.outside_years == "drop"
            table, reading_notices = read_index(
                files[index.file], index, index.unit, years, drop, name
            )
            notices.extend(reading_notices)
        else:
            table = given[name]
        unit = units.biomass if index.measures == "biomass" else units.numbers
        if index.unit is None:
            unit = "relative" if index.file else unit
        elif index.unit != unit and convert:
            table = table.assign(value=table["value"] * conversion(index.unit, unit))
            text = f"Index {name} was converted from {index.unit} to {unit}."
            notices.append(Notice("change", text))
        return table.assign(index=name, unit=unit)[["index", *table.columns, "unit"]]

    if not settings:
        return pd.DataFrame(columns=["index", "year", "value", "cv", "unit"])
    return pd.concat(each_of(table_of, settings))


def most_peels(indices: pd.DataFrame, enough_data: int, last_year: int) -> int:
    """A peel must reach the year with `enough_data`, and leave two values of some index."""
    earliest_second_value = indices.groupby("index")["year"].nth(1).min()
    return int(last_year - max(earliest_second_value, enough_data))


def describe_indices(table: pd.DataFrame) -> list[str]:
    return [
        f"Index {name}: {len(rows)} values from {rows['year'].min()} to {rows['year'].max()}, "
        f"{'with' if rows['cv'].notna().any() else 'without'} CVs, summing to "
        f"{rows['value'].sum():,.10g} ({rows['unit'].iloc[0]})"
        for name, rows in table.groupby("index", sort=False)
    ]
