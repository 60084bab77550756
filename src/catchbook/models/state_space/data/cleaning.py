"""The state-space model's data as tidy tables, and what can be said of them before a fit."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.errors import SettingError
from catchbook.model_parts.index_tables import describe_indices
from catchbook.protocol import Facts
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice, settled
from catchbook.settings.section import validating_settings
from catchbook.wording import spans

from ..fitting.design import design_of
from ..settings.fleets import AT_AGE, FISHERY, OF_ABUNDANCE
from ..settings.stock import Assumptions, Cleaning
from .biology import Biology
from .observations import Observations
from .observed import Observed

FEWEST_YEARS = 5


@validating_settings
def clean(settings: Cleaning, files: Mapping[str, Path]) -> Dataset:
    observations = Observations(settings, files)
    catch = observations.catch()
    surveys = observations.surveys()
    observed_years = pd.concat([catch, surveys])["year"]
    biology = Biology(settings, files, _span(observed_years), _span(catch["year"]))
    tables = {
        "catch": catch,
        "indices_at_age": surveys,
        "indices": _totals(settings, surveys),
        "extents": observations.extents(),
        "biology": biology.table(),
    }
    return Dataset(tables, settled([*observations.notices, *biology.notices]))


def _span(years: pd.Series) -> range:
    return range(years.min(), years.max() + 1)


def _totals(settings: Cleaning, surveys: pd.DataFrame) -> pd.DataFrame:
    """Each index summed over its ages, as procedures without a model read it."""
    totals = surveys.groupby(["index", "year", "unit"], sort=False, as_index=False)["value"].sum()
    measures = totals["index"].map(lambda name: settings.indices[name].measures)
    totals = totals.assign(cv=np.nan, is_of_abundance=measures.isin(OF_ABUNDANCE))
    return totals[["index", "year", "value", "cv", "unit", "is_of_abundance"]]


@validating_settings
def check(settings: Assumptions, dataset: Dataset, strict: bool = True) -> list[Notice]:
    observed = Observed.of(dataset)
    design = design_of(settings, observed)
    catch = observed.series[FISHERY]
    is_seen = np.isfinite(catch.values)
    if is_seen.any(axis=1).sum() < FEWEST_YEARS:
        raise SettingError((FISHERY, "numbers"), f"this should have {FEWEST_YEARS} years or more")
    notices = []
    caught_ages = np.array(catch.ages)[is_seen.any(axis=0)]
    if dropped := set(caught_ages) - set(design.fished_ages):
        text = f"Age {spans(dropped)} has no F, so its catch is left out."
        notices.append(Notice("warning", text))
    if unknown := observed.years[: catch.last_row][~is_seen[: catch.last_row].any(axis=1)].tolist():
        text = f"The catch at age of {spans(unknown)} is unknown, and is estimated."
        notices.append(Notice("warning", text))
    return notices


@validating_settings
def facts(settings: Assumptions, dataset: Dataset) -> Facts:
    observed = Observed.of(dataset)
    catch = dataset.tables["catch"]
    weighed = catch.merge(dataset.tables["biology"], on=["year", "age"])
    yields = (weighed["value"] * weighed["catch_weight"]).groupby(weighed["year"]).sum()
    lines = [
        f"Years: {observed.years[0]} to {observed.years[-1]} ({observed.years.size})",
        f"Catch at age: ages {spans(catch['age'])} in {len(yields)} years, "
        f"{catch['value'].sum():,.10g} {settings.units.numbers} in all",
        f"Total catch: {yields.sum():,.10g} {settings.units.biomass}",
        *describe_indices(dataset.tables["indices"]),
    ]
    surveys = dataset.tables["indices_at_age"]
    for name, index in settings.indices.items():
        series = observed.series[name]
        ages = f", {spans(series.ages)}{'+' * series.is_plus_group}"
        lines.append(f"{name} measures {index.measures}{ages * (index.measures == AT_AGE)}")
    longest_index = surveys.groupby("index")["year"].nunique().max()
    most_peels = min(len(yields) - FEWEST_YEARS, longest_index - 2)
    return Facts(lines, int(most_peels), float(yields.max()))
