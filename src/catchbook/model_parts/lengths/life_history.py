"""Survival, weight and spawning output from the settings, for T years, A ages and K indices."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.model_parts.lengths.settings import Biology, KeySettings
from catchbook.population.dynamics import survivorship
from catchbook.population.growth import mean_length, proportion_at_age, weight_at_length


@dataclass(frozen=True)
class LifeHistory:
    survival: np.ndarray  # (A,)
    weight: np.ndarray  # (T, A)
    spawning_output: np.ndarray  # (T, A)
    index_weight: np.ndarray  # (K, T, A): vulnerability, times weight for biomass
    unfished_per_recruit: float
    """φ, under the growth of the settings themselves, whatever single years' growth was."""


def ages_of(settings: KeySettings) -> np.ndarray:
    return np.arange(settings.ages.first, settings.ages.last + 1)


def length_at_age(
    settings: KeySettings, years: np.ndarray, growth_by_year: pd.DataFrame | None
) -> tuple[np.ndarray, np.ndarray]:
    """Mean length (T, A) and its CV (T, 1). A year or value absent from the table is as set."""
    usual = settings.growth.model_dump(include={"linf", "k", "t0", "cv"})
    yearly = np.tile(list(usual.values()), (years.size, 1))
    if growth_by_year is not None:
        by_year = growth_by_year.set_index("year").reindex(index=years, columns=list(usual))
        yearly = by_year.astype(float).fillna(usual).to_numpy()
    linf, k, t0, cv = yearly.T[..., None]
    return mean_length(ages_of(settings), linf, k, t0), cv


def life_history(
    settings: Biology, years: np.ndarray, growth_by_year: pd.DataFrame | None = None
) -> LifeHistory:
    ages = ages_of(settings)
    survival = np.exp(-np.broadcast_to(settings.natural_mortality, ages.shape))
    length, _ = length_at_age(settings, years, growth_by_year)
    weight = _weight(settings, length)
    index_weight = [
        proportion_at_age(index.vulnerability, ages, length)
        * (weight if index.measures == "biomass" else 1)
        for index in settings.indices.values()
    ]
    growth = settings.growth
    usual_output = _spawning_output(settings, mean_length(ages, growth.linf, growth.k, growth.t0))
    return LifeHistory(
        survival=survival,
        weight=weight,
        spawning_output=_spawning_output(settings, length),
        index_weight=np.array(index_weight),
        unfished_per_recruit=float(survivorship(survival) @ usual_output),
    )


def _weight(settings: Biology, length: np.ndarray) -> np.ndarray:
    if settings.weight_at_age is not None:
        return np.broadcast_to(settings.weight_at_age, length.shape)
    assert settings.length_weight is not None
    return weight_at_length(length, settings.length_weight)


def _spawning_output(settings: Biology, length: np.ndarray) -> np.ndarray:
    if settings.spawning_output is not None:
        return np.broadcast_to(settings.spawning_output, length.shape)
    ages = ages_of(settings)
    # An ogive is never quite zero, but fish cannot be their own parents.
    mature = proportion_at_age(settings.maturity, ages, length) * (ages > 0)
    return mature * _weight(settings, length) if settings.spawning_measure == "biomass" else mature


def rough_weights(settings: Biology, lengths: np.ndarray) -> np.ndarray:
    """Weight at these lengths, interpolated between the ages' means. It serves for checks."""
    any_year = np.zeros(1)
    (mean_lengths,), _ = length_at_age(settings, any_year, None)
    return np.asarray(np.interp(lengths, mean_lengths, _weight(settings, mean_lengths)))
