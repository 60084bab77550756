"""Management procedures: each kind is one way from data to a catch limit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, cast

import numpy as np

from catchbook.analyses.ices import rule
from catchbook.analyses.mse.estimation_model import EstimationModel, HarvestControlRule
from catchbook.analyses.mse.simulated_data import SimulatedData
from catchbook.analyses.projections import control_rule, target_multiple
from catchbook.protocol import AgedFuture, Future
from catchbook.results.dataset import Dataset
from catchbook.settings.closed_loop import Procedure
from catchbook.settings.status import Status

_LATEST_VALUES = 2
_EARLIER_VALUES = 3


@dataclass(frozen=True)
class Situation:
    """What managers know when a limit is due."""

    new_years: int
    """How many years of data have come in since the real data ended."""
    limits: np.ndarray
    """(replicates, years): the limit of every year since then."""
    last_limit: np.ndarray


@dataclass(frozen=True)
class Decision:
    """Each array has one value for each replicate."""

    catch: np.ndarray
    """The advised catch, or NaN where the procedure failed."""
    details: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def columns(self) -> dict[str, np.ndarray]:
        """What it adds to that year's results."""
        return self.details | {"failed": np.isnan(self.catch).astype(float)}


def harvest_control_rule(
    settings: Procedure, status: Status, max_exploitation: float = 0.9
) -> HarvestControlRule:
    if status.is_absolute and status.fmsy:
        return _ices_rule(settings, status, max_exploitation)
    is_ramp = settings.rule == "ramp" and not status.is_absolute
    option = control_rule(status) if is_ramp else target_multiple(1)
    return lambda stock: settings.multiple * option.wanted(stock)


def _ices_rule(settings: Procedure, status: Status, max_exploitation: float) -> HarvestControlRule:
    """Without the ramp it is FMSY throughout. True stocks are each advised on by themselves."""
    centre = rule.each if settings.estimator == "truth" else rule.median

    def wanted(stock: Future) -> np.ndarray:
        outlook = rule.Outlook(cast(AgedFuture, stock), None, max_exploitation, centre)
        fbar = outlook.advised_fbar(status) if settings.rule == "ramp" else np.array(status.fmsy)
        return settings.multiple * outlook.catch(fbar)

    return wanted


@dataclass(frozen=True)
class ManagementProcedure:
    READS_DATA: ClassVar[bool] = False

    settings: Procedure

    def first_limit(self, recent_catch: float, intermediate_catches: Sequence[float]) -> float:
        """The limit that stands before the first decision."""
        return intermediate_catches[-1] if intermediate_catches else recent_catch

    def is_due(self, years_managed: int) -> bool:
        return years_managed % (self.settings.interval or 1) == 0

    def advise(self, situation: Situation) -> Decision:
        raise NotImplementedError

    def next_limit(self, advised: np.ndarray, last_limit: np.ndarray) -> np.ndarray:
        """The advised catch, within any cap on change. Without advice, the last limit stays."""
        advised = np.where(np.isfinite(advised), advised, last_limit)
        cap = self.settings.cap
        if cap is None:
            return advised
        capped = advised.clip(last_limit * (1 - cap), last_limit * (1 + cap))
        # A cap would keep a closed fishery closed for good.
        return np.where(last_limit > 0, capped, advised)


class _FromStatedCatch(ManagementProcedure):
    """A procedure without a harvest control rule, which starts from a catch of its own."""

    def first_limit(self, recent_catch: float, intermediate_catches: Sequence[float]) -> float:
        catch = recent_catch if self.settings.catch is None else self.settings.catch
        return self.settings.multiple * catch


class ConstantCatch(_FromStatedCatch):
    def is_due(self, years_managed: int) -> bool:
        return False


@dataclass(frozen=True)
class IndexRatio(_FromStatedCatch):
    """The last limit, times the recent trend in the indices."""

    READS_DATA = True

    data: SimulatedData

    def advise(self, situation: Situation) -> Decision:
        last_real_year = self.data.last_real_year
        ratios = [
            index_ratio(dataset, last_real_year + situation.new_years, since=last_real_year)
            for dataset in self.data.datasets(situation.new_years)
        ]
        return Decision(situation.last_limit * ratios)


@dataclass(frozen=True)
class PerfectInformation(ManagementProcedure):
    """The harvest control rule on the true stock: a yardstick, which no manager could use."""

    rule: HarvestControlRule
    true_stock: Callable[[], Future]

    def advise(self, situation: Situation) -> Decision:
        return Decision(self.rule(self.true_stock()))


@dataclass(frozen=True)
class ModelBased(ManagementProcedure):
    """The stock's own assessment, refitted, and then the harvest control rule."""

    READS_DATA = True

    data: SimulatedData
    estimation_model: EstimationModel

    def advise(self, situation: Situation) -> Decision:
        new_years = situation.new_years
        if not new_years:
            return self._as_on_the_first_page(situation.limits)
        advised = self.estimation_model.refitted(
            self.data.datasets(new_years),
            peel=self.data.years - new_years,
            new_years=new_years,
            limits=situation.limits[:, new_years:],
        )
        catch, depletion = np.transpose(advised)
        return Decision(catch, {"estimate": depletion})

    def _as_on_the_first_page(self, limits: np.ndarray) -> Decision:
        """The document's own advice, and beside it what a refit would make of the same data."""
        catches = limits[0].tolist()  # without new data, all replicates have had the same
        first_page = self.estimation_model.first_page(catches)
        catch, depletion = np.transpose([first_page] * len(limits))
        refit_catch, refit_depletion = np.transpose(self.estimation_model.shortcut_today(catches))
        return Decision(
            catch,
            {"estimate": depletion, "refit_limit": refit_catch, "refit_estimate": refit_depletion},
        )


def index_ratio(data: Dataset, last_year: int, since: int) -> float:
    """The mean of an index's last two values, over that of the three before.

    It is the geometric mean over the indices that go on after the year `since`.
    """
    table = data.tables["indices"]
    if "is_of_abundance" in table:
        table = table[table["is_of_abundance"]]
    continuing = table.loc[table["year"] > since, "index"]
    known = table[(table["year"] <= last_year) & table["index"].isin(continuing)]
    ratios = []
    for _, rows in known.groupby("index"):
        values = rows.sort_values("year")["value"].to_numpy()
        if values.size > _LATEST_VALUES:
            latest = values[-_LATEST_VALUES:]
            earlier = values[:-_LATEST_VALUES][-_EARLIER_VALUES:]
            ratios.append(latest.mean() / earlier.mean())
    return float(np.exp(np.log(ratios).mean())) if ratios else np.nan
