"""One fleet's lengths and landings, as they stand in its files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.lengths.records import LengthRecords, read_lengths
from catchbook.data.tables.user_table import UserTable
from catchbook.data.yearly_tables import read_landings
from catchbook.errors import InputError, together
from catchbook.settings.tables import CatchTable, Landings, LengthTable
from catchbook.units import conversion
from catchbook.wording import listed


@dataclass(frozen=True)
class Measures:
    """The units that the catch is wanted in, and a fish's weight in them."""

    length: str
    numbers: str
    biomass: str
    weight_at: Callable[[np.ndarray], np.ndarray] | None
    length_type: str | None = None
    growth: tuple[float, float] | None = None
    """L∞ and the CV of length at age, by which a plus group is weighed."""


@dataclass(frozen=True)
class Fleet:
    name: str
    settings: CatchTable
    records: LengthRecords
    landings: pd.DataFrame
    landings_table: UserTable | None

    @property
    def total_table(self) -> UserTable:
        """The table that says how much was caught."""
        raised = self.settings.values != "numbers"
        return self.landings_table if raised and self.landings_table else self.records.table

    def error(self, years: pd.Index, cause: str) -> InputError:
        return InputError(self.records.table.sheet.path, f"year {listed(years)}", cause)


def read_fleet(
    name: str, settings: CatchTable, files: Mapping[str, Path], measures: Measures
) -> Fleet:
    landings = pd.DataFrame({"year": [], "fleet": "", "weight": []}).astype({"year": int})
    records, given, table = read_sample_and_landings(
        name, files, settings, settings.landings, measures.length, measures.length_type
    )
    if settings.values != "numbers":
        records.table.release()  # a fleet may well be raised by another's lengths
    if settings.landings and given is not None:
        factor = conversion(settings.landings.unit, measures.biomass)
        landings = given.assign(weight=given["weight"] * factor)
        if table and factor != 1:
            table.note(
                f"landings were converted from {settings.landings.unit} to {measures.biomass}"
            )
    return Fleet(name, settings, records, landings, table)


def read_sample_and_landings(
    name: str,
    files: Mapping[str, Path],
    settings: LengthTable,
    landings: Landings | None,
    length_unit: str,
    length_type: str | None,
    needs_years: bool = True,
) -> tuple[LengthRecords, pd.DataFrame | None, UserTable | None]:
    """A fleet's two tables. Its `sum_over` may name a column of either."""
    weights = None
    table = None
    faults = []
    elsewhere = settings.sum_over if landings else []
    try:
        if landings:
            path = files[landings.file]
            weights, table = read_landings(path, landings, needs_years, elsewhere, name)
            if getattr(settings, "values", None) == "numbers":
                table.release()
            elsewhere = list(filter(table.has, elsewhere))
    except InputError as fault:
        faults.append(fault)
    try:
        path = files[settings.file]
        records = read_lengths(
            path, settings, length_unit, length_type, needs_years, elsewhere, name
        )
    except InputError as fault:
        faults.insert(0, fault)
    if faults:
        raise together(faults)
    return records, weights, table
