"""From data to a catch limit. Nothing here can reach the operating model."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from catchbook.analyses.fitted import Fitted
from catchbook.analyses.projections import control_rule, f_for, target_multiple
from catchbook.inference.batch import reported_at
from catchbook.inference.problem import Space
from catchbook.inference.refitting import refit
from catchbook.inference.search import draw_starts
from catchbook.protocol import Assessment, Future
from catchbook.results.dataset import Dataset
from catchbook.settings.analyses import Projections
from catchbook.settings.closed_loop import Procedure
from catchbook.settings.stock import Status

_RETRIES = 3
_LATEST, _EARLIER = 2, 3  # index values


@dataclass(frozen=True)
class Advised:
    """One value for each replicate. NaN where there is none."""

    catch: np.ndarray
    depletion: np.ndarray


def rule_of(procedure: Procedure, status: Status) -> Callable[[Future], np.ndarray]:
    option = control_rule(status) if procedure.rule == "ramp" else target_multiple(1)
    return lambda stock: procedure.multiple * option.wanted(stock)


def limited(advised: np.ndarray, last: np.ndarray, cap: float | None) -> np.ndarray:
    """Without advice the last limit stays. A cap would keep a closed fishery closed for good."""
    advised = np.where(np.isfinite(advised), advised, last)
    if cap is None:
        return advised
    return np.where(last > 0, advised.clip(last * (1 - cap), last * (1 + cap)), advised)


def index_ratio(data: Dataset, last_year: int, since: int) -> float:
    """The last two values over the three before, across the indices that go on after `since`."""
    table, ratios = data.tables["indices"], []
    for _, rows in table[table["year"] <= last_year].groupby("index"):
        values = rows.sort_values("year")["value"].to_numpy()
        goes_on = (table.loc[table["index"] == rows["index"].iloc[0], "year"] > since).any()
        if goes_on and values.size > _LATEST:
            ratios.append(values[-_LATEST:].mean() / values[:-_LATEST][-_EARLIER:].mean())
    return float(np.exp(np.log(ratios).mean())) if ratios else np.nan


class Assessor:
    """The stock's own model, refitted to each replicate from where its last fit ended."""

    def __init__(
        self,
        base: Fitted,
        rule: Callable[[Future], np.ndarray],
        design: Projections,
        numbers: Sequence[int],
    ) -> None:
        self.base, self.rule, self.design, self.numbers = base, rule, design, numbers
        self._fits = [_estimates(base.assessment.problem.space, base.vector)] * len(numbers)

    def first(self, limits: np.ndarray) -> Advised:
        """Before there are new data, the assessment is the document's own."""
        stock = self.base.future(self.design.selectivity_years)
        return self._advised([stock] * len(self.numbers), limits)

    def refitted(self, datasets: Sequence[Dataset], peel: int, limits: np.ndarray) -> Advised:
        """`limits` (replicates, years) are those set for the years since the data end."""
        models = [self.base.assessment.on_data(dataset, peel) for dataset in datasets]
        starts = [
            _start(each.problem.space, own) for each, own in zip(models, self._fits, strict=True)
        ]
        vectors = self._fitted(models, [start[None] for start in starts])
        again = [n for n, vector in enumerate(vectors) if vector is None]
        randoms = (self.base.random("starts", self.numbers[n], peel) for n in again)
        starts = [
            draw_starts(models[n].problem.space, min(_RETRIES, models[n].MOST_STARTS), random)
            for n, random in zip(again, randoms, strict=True)
        ]
        for n, vector in zip(again, self._fitted([models[n] for n in again], starts), strict=True):
            vectors[n] = vector
        stocks: list[Future | None] = [None] * len(models)
        for n, (model, vector) in enumerate(zip(models, vectors, strict=True)):
            if vector is not None:
                self._fits[n] = _estimates(model.problem.space, vector)
                derived = reported_at(model.problem, vector[None])[1]
                stocks[n] = model.future(derived, self.design.selectivity_years)
        return self._advised(stocks, limits)

    def _fitted(
        self, models: list[Assessment], starts: list[np.ndarray]
    ) -> list[np.ndarray | None]:
        if len(models) > 1 and models[0].problem.stiff:  # they may differ in what is free
            return [self._fitted([m], [own])[0] for m, own in zip(models, starts, strict=True)]
        if not models:
            return []
        tolerance = models[0].fit_settings.gradient_tolerance
        found = refit([each.problem for each in models], np.array(starts), tolerance)
        return [v if good else None for v, good in zip(found.vectors, found.converged, strict=True)]

    def _advised(self, fits: Sequence[Future | None], limits: np.ndarray) -> Advised:
        catch, depletion = np.full((2, len(fits)), np.nan)
        good = [n for n, each in enumerate(fits) if each is not None]
        if stocks := [each for each in fits if each is not None]:
            stock = stocks[0].joined(stocks[1:])
            depletion[good], stock = stock.depletion, stock.after(None, None)
            for limit in limits[good].T:
                stock = stock.after(f_for(stock, limit, self.design.max_exploitation), None)
            catch[good] = self.rule(stock)
        return Advised(catch, depletion)


def _estimates(space: Space, vector: np.ndarray) -> dict[str, float]:
    pairs = zip(space.parameters, vector.tolist(), strict=True)
    return {each.name: value for each, value in pairs if each.free}


def _start(space: Space, known: dict[str, float]) -> np.ndarray:
    """A new year's parameter starts at the year before's."""
    values = dict(known)
    for each in space.parameters:
        before = re.sub(r"(?<=:)\d{4}$", lambda year: str(int(year[0]) - 1), each.name)
        values.setdefault(each.name, values.get(before, each.start) if each.free else each.start)
    return space.coordinates(np.array([values[each.name] for each in space.parameters]))
