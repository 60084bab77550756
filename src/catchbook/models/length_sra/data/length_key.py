"""P(l|a) as a long table, and back."""

import numpy as np
import pandas as pd

from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.model_parts.lengths.life_history import ages_of, length_at_age
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.lengths.settings import KeySettings
from catchbook.population.growth import length_given_age
from catchbook.results.dataset import Dataset
from catchbook.settings.section import validating_settings


@validating_settings
def length_key(settings: KeySettings, dataset: Dataset) -> pd.DataFrame:
    observed = Observed.of(dataset)
    years = observed.catch.years[: 1 if observed.growth_by_year is None else None]
    mean, cv = length_at_age(settings, years, observed.growth_by_year)
    key = length_given_age(mean, cv, observed.catch.edges)
    return key_table(key, ages_of(settings), observed.catch)


def key_table(key: np.ndarray, ages: np.ndarray, catch: CatchAtLength) -> pd.DataFrame:
    """P(l|a) of shape (T or 1, A, L) as a long table. The year is empty if growth is constant."""
    years = catch.years if len(key) > 1 else [np.nan]
    cells = pd.MultiIndex.from_product(
        [years, ages, catch.midpoints], names=["year", "age", "length"]
    )
    return cells.to_frame(index=False).assign(probability=key.ravel())


def key_array(table: pd.DataFrame, catch: CatchAtLength) -> np.ndarray:
    return table["probability"].to_numpy().reshape(-1, table["age"].nunique(), catch.midpoints.size)
