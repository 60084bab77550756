"""The fishery's selectivity, taken year by year from a Length-SRA fit."""

from dataclasses import dataclass

import numpy as np

from catchbook.errors import SettingError
from catchbook.results.run import RunResult
from catchbook.wording import listed

from ..data.observed import Observed

_LEAST_SELECTED = 1e-6


@dataclass(frozen=True)
class Lent:
    selectivity: np.ndarray  # (T, A)
    converged: bool
    warnings: list[str]


def lent_selectivity(lender: RunResult, observed: Observed) -> Lent:
    """Length-SRA's share caught at each age, as an instantaneous rate over its yearly mean."""
    numbers = lender.matrix("numbers_at_age", "age")
    caught = numbers * lender.matrix("exploitation_at_age", "age")
    pooled = [
        each.T.groupby(lambda age: min(age, observed.ages[-1])).sum().T
        for each in (caught, numbers)
    ]
    rates = -np.log1p(-pooled[0] / pooled[1]).reindex(columns=observed.ages).ffill(axis=1).fillna(0)
    rates = rates[rates.any(axis=1)]
    if not np.isin(observed.years, rates.index).any():
        raise SettingError("fishery.selectivity.stock", "that stock has none of this one's years")
    warnings = []
    if beyond := np.setdiff1d(observed.years[observed.catch > 0], rates.index).tolist():
        text = f"Length-SRA gives no selectivity for {listed(beyond)}"
        warnings.append(f"{text}, so that of the nearest year was used.")
    if not (converged := lender.summary["converged"]):
        warnings.append("The Length-SRA fit that supplies selectivity did not converge.")
    if lender.summary.get("simulated"):
        warnings.append("The fishery's selectivity comes from a fit to simulated data.")
    yearly = rates.reindex(observed.years, method="nearest").to_numpy()
    selectivity = np.maximum(yearly / yearly.mean(axis=1, keepdims=True), _LEAST_SELECTED)
    return Lent(selectivity, converged, warnings)
