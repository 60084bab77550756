"""Whether the settings can describe the data, and what can be said of those before a fit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from pydantic import BaseModel

from catchbook.errors import SettingError
from catchbook.model_parts import plausibility
from catchbook.model_parts.plausibility import Findings
from catchbook.protocol import Facts
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice
from catchbook.settings.overrides import SettingPath
from catchbook.settings.section import validating_settings
from catchbook.wording import spans

from ..settings.parameters import Link
from ..settings.stock import Assumptions

_FEWEST_YEARS = 3
_OBSERVED = {
    "length_samples": "Lengths",
    "age_samples": "Ages",
    "discards": "Discards",
    "mean_sizes": "Mean sizes",
    "sizes_at_age": "Sizes at age",
}


@validating_settings
def check(settings: Assumptions, dataset: Dataset, strict: bool = True) -> list[Notice]:
    return plausibility.reported(_findings(settings, dataset.tables), strict)


def _findings(settings: Assumptions, tables: dict[str, pd.DataFrame]) -> Findings:
    series = set(tables["environment"]["series"]) if "environment" in tables else set()
    for path, link in _links(settings):
        if link.series not in series:
            yield SettingError(path, f"the table `environment` has no column {link.series}")
    for name, rows in tables["indices"].groupby("index", sort=False):
        index = settings.fleets[str(name)].index
        if index and index.error == "lognormal" and (rows["value"] <= 0).any():
            years = spans(rows["year"][rows["value"] <= 0])
            yield SettingError(
                ("fleets", str(name), "index"), f"its value of {years} is not above 0"
            )
    yield from _check_ageing(settings, tables)


def _check_ageing(settings: Assumptions, tables: dict[str, pd.DataFrame]) -> Findings:
    errors = tables.get("ageing_errors", pd.DataFrame(columns=["error", "sd"]))
    if errors["sd"].isna().any() and not settings.ageing_error:
        yield SettingError("ageing_error", "this is needed, since `ageing_errors` has blank sds")
    for table in ("age_samples", "sizes_at_age"):
        if table in tables and (unknown := set(tables[table]["error"]) - {0, *errors["error"]}):
            yield SettingError("ageing_errors", f"this lacks error {min(unknown):g}, which is used")
    if "sizes_at_age" in tables:
        bins = tables["age_samples"]["read_age"] if "age_samples" in tables else range(1000)
        if unknown := set(tables["sizes_at_age"]["read_age"]) - set(bins):
            yield SettingError(
                "fleets", f"a size at age is of {min(unknown):g}, which is no age bin"
            )


def _links(settings: object, path: SettingPath = ()) -> Iterator[tuple[SettingPath, Link]]:
    if isinstance(settings, Link):
        yield path, settings
    elif isinstance(settings, BaseModel | dict):
        for key, inner in dict(settings).items():
            yield from _links(inner, (*path, str(key)))


@validating_settings
def facts(settings: Assumptions, dataset: Dataset) -> Facts:
    tables = dataset.tables
    catch = tables["catch"]
    years = dataset.years
    units = {name: fleet.catch.unit for name, fleet in settings.fleets.items() if fleet.catch}
    lines = [f"Years: {years[0]} to {years[-1]} ({len(years)})"]
    for name, total in catch.groupby("fleet", sort=False)["catch"].sum().items():
        lines.append(f"Retained by {name}: {total:,.10g} {units[name]}")
    observed = [tables["indices"]["year"]]
    for table, label in _OBSERVED.items():
        for name, rows in tables[table].groupby("fleet", sort=False) if table in tables else ():
            fish = f", with sizes summing to {rows['fish'].sum():,.0f}" if "fish" in rows else ""
            span = (
                f"{rows['year'].nunique()} years from {rows['year'].min()} to {rows['year'].max()}"
            )
            lines.append(f"{label} of {name}: {span}{fish}")
            observed.append(rows["year"])
    for name, rows in tables["indices"].groupby("index", sort=False):
        lines.append(f"Index {name}: {len(rows)} values in {spans(rows['year'])}")
    first_years = (
        np.unique(its_years)[:_FEWEST_YEARS]
        for its_years in (np.concatenate(observed), catch["year"][catch["catch"] > 0])
    )
    enough = max(max(first, default=years[-1]) for first in first_years)
    largest = None
    if set(units.values()) == {"t"}:
        largest = catch.groupby("year")["catch"].sum().max()
    return Facts(lines, int(years[-1] - enough), largest)
