"""Weights of fish: the user's tables, and rough ones for checks and starting values."""

from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data import age_tables
from catchbook.data.tables.roles import Wanted
from catchbook.data.yearly_tables import read_by_year
from catchbook.errors import InputError
from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.population.growth import mean_length, weight_at_length
from catchbook.results.notices import Notice
from catchbook.settings.population.life_history import Ages
from catchbook.settings.tables import WeightTable
from catchbook.units import conversion
from catchbook.wording import listed, spans

from ..settings.fleets import MeanWeights
from ..settings.stock import Assumptions
from .observed import Observed


def weight_table(
    path: Path, settings: WeightTable, years: range, ages: Ages, unit: str, notices: list[Notice]
) -> pd.DataFrame:
    """Columns year, age and weight, for every year and age."""
    wide, read = age_tables.read_weights(path, settings)
    notices += read
    wide = wide.dropna(axis=1, how="all") * conversion(settings.unit, unit)
    wanted = range(ages.first, ages.last + 1)
    if missing := [age for age in wanted if age not in wide]:
        raise InputError(path, f"age {listed(missing)}", "there is no weight for this")
    if wide.columns.max() > ages.last:
        text = f"The weight of age {ages.last} stands for the whole plus group"
        notices.append(Notice("warning", f"{text}: those of older ages were left out."))
    wide = wide[list(wanted)]
    if (gaps := wide.reindex(years).isna().any(axis=1)).any():
        lacking = spans(gaps.index[gaps])
        if not settings.gaps:
            raise InputError(
                path, f"year {lacking}", "weights are missing; add them, or set `gaps`"
            )
        text = f"Missing weights in {lacking} were filled with the age's {settings.gaps}."
        notices.append(Notice("change", text))
    if settings.gaps == "mean":
        wide = wide.reindex(years).fillna(wide.mean())
    filled = wide.apply(lambda age: age.dropna().reindex(years, method="nearest"))
    return filled.rename_axis(index="year", columns="age").stack().rename("weight").reset_index()


def mean_weight_rows(
    path: Path, settings: MeanWeights, years: range, unit: str, notices: list[Notice]
) -> pd.DataFrame:
    """Columns year and value."""
    subjects = ("catch", "landings", "discards")
    wanted = Wanted(
        "the mean weight", "weight", subjects, ("weight",), f"`unit` says {settings.unit}"
    )
    given, read = read_by_year(path, settings, wanted, settings.unit)
    notices += read
    given = given.dropna() * conversion(settings.unit, unit)
    if not (inside := given.index.isin(years)).any():
        raise InputError(path, "", f"there is no mean weight in {years[0]} to {years[-1]}")
    if not inside.all():
        text = f"The mean weights of {spans(given.index[~inside])} in {path.name} were left out"
        notices.append(Notice("change", f"{text}, being outside the catch years."))
    return given[inside].rename_axis("year").rename("value").reset_index()


def usual_weights(settings: Assumptions, observed: Observed) -> np.ndarray:
    """A female's at each age."""
    if observed.weight_by_year is not None:
        return np.asarray(observed.weight_by_year.mean(axis=0))
    if settings.weight_at_age:
        return np.array(settings.weight_at_age)
    assert settings.length_weight
    return weight_at_length(lengths_at_age(settings), settings.length_weight)


def lengths_at_age(settings: Assumptions, time: float = 0) -> np.ndarray:
    growth = settings.growth
    assert growth
    return mean_length(ages_of(settings) + time, growth.linf, growth.k, growth.t0)


def mean_weights(settings: Assumptions, observed: Observed) -> np.ndarray:
    """The weight of a fish in each fleet's samples."""
    at_age = usual_weights(settings, observed)

    def of_a_gear(gear: str) -> float:
        if gear in observed.samples:
            fish = observed.samples[gear].fish.sum(axis=0)
            weights = np.interp(observed.midpoints, lengths_at_age(settings), at_age)
        else:
            fish = observed.aged[gear].fish.sum(axis=0)
            weights = at_age[: fish.size]
        return float(fish @ weights / fish.sum())

    return np.array([of_a_gear(gear) for gear in observed.fleets.values()])


def removed_weight(settings: Assumptions, observed: Observed) -> np.ndarray:
    """By year and fleet."""
    return observed.removed * np.where(observed.in_numbers, mean_weights(settings, observed), 1)
