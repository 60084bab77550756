"""Other assessments' series, made like the stock's own where their definitions allow."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook import units
from catchbook.data.tables import roles
from catchbook.data.tables.labels import account_for_the_rest
from catchbook.data.tables.stated_units import require_unit
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.year_labels import read_years
from catchbook.data.yearly_tables import find_year_column, row_years
from catchbook.errors import SettingError
from catchbook.results.notices import Notice, settled
from catchbook.settings.references import Reference, Spawners
from catchbook.wording import listed, setting

_HEADINGS = {
    "spawning_biomass": {"spawning biomass", "ssb", "biomasa desovante", "biomasse feconde"},
    "depletion": {"depletion"},
    "recruitment": {"recruitment", "recruits", "reclutamiento", "recrutement", "recrutamento"},
}
_LARGEST_DEPLETION = 5
COLUMNS = ["label", "quantity", "year", "value"]


def read_references(
    references: Mapping[str, Reference], files: Mapping[str, Path], spawners: Spawners
) -> tuple[pd.DataFrame, dict[str, str], list[Notice]]:
    """The series, what was done to each reference, and notices. Absent files are passed over."""
    tables = [pd.DataFrame(columns=COLUMNS)]
    notes = {}
    notices = []
    for name, given in references.items():
        if not given.file or given.file not in files:
            continue
        alike = given.measure in (None, spawners.measure)
        table = UserTable(files[given.file], given, "year, spawning_biomass")
        rows = _series(table, given.unit or spawners.unit if alike else None)
        notices += table.notices
        spawning = rows["quantity"] == "spawning_biomass"
        notes[name] = ""
        if alike:
            factor = spawners.share / {None: spawners.share, "females": 0.5, "both": 1}[given.sexes]
            if factor != 1 and spawning.any():
                counted = "females alone" if given.sexes == "females" else "both sexes"
                notes[name] = (
                    f"{name} counts {counted}, so its spawning biomass was multiplied by "
                    f"{setting(factor)}, which takes the sexes to be alike."
                )
            rows.loc[spawning, "value"] *= factor * _conversion(name, given.unit, spawners.unit)
        elif spawning.any():
            rows.loc[spawning, "quantity"] = "spawning_trend"
            notes[name] = (
                f"{name} counts {given.measure} and this assessment {spawners.measure}, so its "
                "spawning is scaled to our mean, and only its trend can be compared."
            )
        tables.append(rows.assign(label=name))
    return pd.concat(tables[1:] or tables)[COLUMNS], notes, settled(notices)


def _conversion(name: str, unit: str | None, model_unit: str) -> float:
    if not (unit and model_unit):
        return 1
    if (unit in units.NUMBER) != (model_unit in units.NUMBER):
        cause = (
            f"this stock's spawners are in {model_unit}; if the reference's differ, set `measure`"
        )
        raise SettingError(("references", name, "unit"), cause)
    return units.conversion(unit, model_unit)


def _series(table: UserTable, unit: str | None) -> pd.DataFrame:
    across = [
        n for n, heading in enumerate(table.headings) if read_years([heading]).are_calendar_years
    ]
    if len(across) > 2:
        if len(table.lines) > 1:
            raise table.heading_error("years run across several rows; pick one with `where`")
        years = table.years_of([table.headings[n] for n in across])
        columns_of = {"spawning_biomass": across}
        table.assign(across, "the spawning biomass")
    else:
        years = list(row_years(table, find_year_column(table), ()))
        columns = {name: roles.key_column(table, name, words) for name, words in _HEADINGS.items()}
        columns_of = {name: [column] for name, column in columns.items() if column is not None}
        if not columns_of:
            raise table.heading_error(f"no column is headed {listed(_HEADINGS)}")
    if "spawning_biomass" in columns_of:
        require_unit(table, columns_of["spawning_biomass"], unit, "unit")
    parts = []
    for name, quantity_columns in columns_of.items():
        values = table.numbers(quantity_columns, gaps=True)
        table.refuse(values <= 0, quantity_columns, "this should be above 0, or blank")
        if name == "depletion":
            table.refuse(
                values > _LARGEST_DEPLETION,
                quantity_columns,
                "this should be a share, not a percentage",
            )
        parts.append(pd.DataFrame({"quantity": name, "year": years, "value": np.ravel(values)}))
    account_for_the_rest(table, None)
    return pd.concat(parts, ignore_index=True).dropna().sort_values(["quantity", "year"])
