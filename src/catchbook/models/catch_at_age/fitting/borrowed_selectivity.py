"""The fishery's selectivity, taken year by year from a Length-SRA fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.errors import SettingError
from catchbook.results.run import RunResult
from catchbook.wording import listed

from ..data.observed import Observed

_LEAST_SELECTED = 1e-6


@dataclass(frozen=True)
class BorrowedSelectivity:
    selectivity: np.ndarray  # (T, A)
    converged: bool
    warnings: list[str]


def borrow_selectivity(source: RunResult, observed: Observed) -> BorrowedSelectivity:
    """Length-SRA's share caught at each age, as an instantaneous rate over its yearly mean."""
    numbers = source.matrix("numbers_at_age", "age")
    caught = numbers * source.matrix("exploitation_at_age", "age")

    def with_our_plus_group(by_age: pd.DataFrame) -> pd.DataFrame:
        return by_age.T.groupby(lambda age: min(age, observed.ages[-1])).sum().T

    share_caught = with_our_plus_group(caught) / with_our_plus_group(numbers)
    rates = -np.log1p(-share_caught).reindex(columns=observed.ages).ffill(axis=1).fillna(0)
    rates = rates[rates.any(axis=1)]
    if not np.isin(observed.years, rates.index).any():
        raise SettingError("fishery.selectivity.stock", "that stock has none of this one's years")
    warnings = []
    if beyond := np.setdiff1d(observed.years[observed.catch > 0], rates.index).tolist():
        text = f"Length-SRA gives no selectivity for {listed(beyond)}"
        warnings.append(f"{text}, so that of the nearest year was used.")
    if not (converged := source.summary["converged"]):
        warnings.append("The Length-SRA fit that supplies selectivity did not converge.")
    if source.summary.get("simulated"):
        warnings.append("The fishery's selectivity comes from a fit to simulated data.")
    yearly = rates.reindex(observed.years, method="nearest").to_numpy()
    selectivity = np.maximum(yearly / yearly.mean(axis=1, keepdims=True), _LEAST_SELECTED)
    return BorrowedSelectivity(selectivity, converged, warnings)
