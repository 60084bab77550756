"""Management procedures: from data to a catch limit. Only the yardstick sees the true stock."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from catchbook.analyses.closed_loop.assessor import Assessor
from catchbook.analyses.closed_loop.records import Records
from catchbook.analyses.projections import control_rule, target_multiple
from catchbook.protocol import Future
from catchbook.results.dataset import Dataset
from catchbook.settings.closed_loop import Procedure
from catchbook.settings.stock import Status

_LATEST_VALUES = 2
_EARLIER_VALUES = 3


@dataclass(frozen=True)
class Decision:
    """One value for each replicate."""

    catch: np.ndarray
    """NaN where there is no advice."""
    record: dict[str, np.ndarray] = field(default_factory=dict)
    """What else goes into that year's rows."""


def rule_of(procedure: Procedure, status: Status) -> Callable[[Future], np.ndarray]:
    option = control_rule(status) if procedure.rule == "ramp" else target_multiple(1)
    return lambda stock: procedure.multiple * option.wanted(stock)


def by_model(assessor: Assessor, records: Records, new_years: int, limits: np.ndarray) -> Decision:
    """`limits` (replicates, years) are those of the years since the data end."""
    if new_years:
        peel = records.years - new_years
        advised = assessor.refitted(records.datasets(new_years), peel, new_years, limits)
        catch, estimate = np.transpose(advised)
        return Decision(catch, {"estimate": estimate})
    catches = limits[0].tolist()  # without new data, all replicates have had the same
    catch, estimate = np.transpose([assessor.first_page(catches)] * len(limits))
    refit_limit, refit_estimate = np.transpose(assessor.shortcut_today(catches))
    record = {"estimate": estimate, "refit_limit": refit_limit, "refit_estimate": refit_estimate}
    return Decision(catch, record)


def by_index(records: Records, new_years: int, last_limit: np.ndarray) -> Decision:
    last_year = records.last + new_years
    ratios = [index_ratio(data, last_year, records.last) for data in records.datasets(new_years)]
    return Decision(last_limit * ratios)


def index_ratio(data: Dataset, last_year: int, since: int) -> float:
    """The last two values over the three before, across the indices that go on after `since`."""
    table = data.tables["indices"]
    continuing = table.loc[table["year"] > since, "index"]
    known = table[(table["year"] <= last_year) & table["index"].isin(continuing)]
    ratios = []
    for _, rows in known.groupby("index"):
        values = rows.sort_values("year")["value"].to_numpy()
        if values.size > _LATEST_VALUES:
            earlier = values[:-_LATEST_VALUES][-_EARLIER_VALUES:]
            ratios.append(values[-_LATEST_VALUES:].mean() / earlier.mean())
    return float(np.exp(np.log(ratios).mean())) if ratios else np.nan


def limited(advised: np.ndarray, last: np.ndarray, cap: float | None) -> np.ndarray:
    """Without advice the last limit stays. A cap would keep a closed fishery closed for good."""
    advised = np.where(np.isfinite(advised), advised, last)
    if cap is None:
        return advised
    return np.where(last > 0, advised.clip(last * (1 - cap), last * (1 + cap)), advised)
