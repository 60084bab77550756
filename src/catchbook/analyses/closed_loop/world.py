"""The operating model: true stocks, which are fished and observed. No procedure is given one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catchbook.analyses import advice, forecast
from catchbook.analyses.closed_loop.records import Records
from catchbook.analyses.fitted import Fitted
from catchbook.data.gauges import Gauge
from catchbook.population.future import FutureStock
from catchbook.population.future.recruitment import AutocorrelatedRecruitment
from catchbook.protocol import Future
from catchbook.settings.analyses import Projections
from catchbook.settings.closed_loop import World

_TRACE = 1e-9  # an F: a closed fishery is still sampled


class TrueStocks:
    """A replicate's random numbers depend on its number and the year, and on nothing it meets."""

    def __init__(
        self, fitted: Fitted, given: World, design: Projections, numbers: Sequence[int], years: int
    ) -> None:
        self.fitted = fitted
        self.given = given
        self.numbers = numbers
        self.years = years
        self.most = design.max_exploitation
        self.year = 0
        last, self.gauges = self._drawn(design)
        if given.autocorrelation is not None and isinstance(last, FutureStock):
            last = replace(last, recruitment=AutocorrelatedRecruitment())  # the shocks carry it
        self._catchabilities = [
            [
                1 if each.level is None else each.level / own
                for each, own in zip(gauges, read, strict=True)
            ]
            for gauges, read in zip(self.gauges, self._expected(last, None), strict=True)
        ]
        self.depletions = [last.depletion]
        """From the last year of data, as an assessment of each year would define it."""
        self._usual = last
        self._shocks = self._scores("recruitment")
        self.stock = last.after(None, self._recruitment())

    def _drawn(self, design: Projections) -> tuple[Future, list[list[Gauge]]]:
        fitted = self.fitted
        if "estimates" not in self.given.errors:
            copies = np.zeros(len(self.numbers), int)
            stock = forecast.fitted_stock(fitted, design)
            return stock.taken(copies), [fitted.gauges] * copies.size
        fitted = advice.included(fitted)
        draws = fitted.earlier["advice"].summary["draws"]
        picks = [fitted.random("draw", n).integers(draws) for n in self.numbers]
        return advice.drawn(fitted, design, np.array(picks))

    def _scores(self, what: str) -> np.ndarray:
        return np.array([self.fitted.random(what, n, self.year).normal() for n in self.numbers])

    def _recruitment(self) -> np.ndarray | None:
        return self._shocks if "recruitment" in self.given.errors else None

    def _expected(self, stock: Future, f: np.ndarray | None) -> list[list[np.ndarray]]:
        timings = {each.timing for gauges in self.gauges for each in gauges}
        fish = {timing: stock.fish(f, timing) for timing in timings}
        sampled = stock.fish(f if f is None else np.maximum(f, _TRACE), None)

        def met(gauge: Gauge) -> np.ndarray:
            return sampled if gauge.total and gauge.timing is None else fish[gauge.timing]

        return [[met(each)[n] @ each.reading for each in own] for n, own in enumerate(self.gauges)]

    def as_implemented(self, limits: np.ndarray) -> np.ndarray:
        """What the fleets try to catch in the coming year, under these limits."""
        error = np.exp(self.given.catch_sd * self._scores("catch"))
        return np.asarray(limits * self.given.catch_bias * error)

    def fish(self, wanted: np.ndarray, records: Records | None) -> np.ndarray:
        """Take a year's catch, write down what is seen of it, and move on. Returns the catch."""
        given = self.given
        self.year = self.year + 1
        stock = self.stock
        f = forecast.f_for(stock, wanted, self.most)
        self.depletions.append(stock.depletion_under(f))
        for n, readings in enumerate(self._expected(stock, f) if records else ()):
            for gauge, q, read in zip(
                self.gauges[n], self._catchabilities[n], readings, strict=True
            ):
                names = self.numbers[n], self.year, gauge.table, *gauge.labels.values()
                random = self.fitted.random(*names) if "observation" in given.errors else None
                assert records
                records.write(n, gauge, self.year, gauge.values(q * read, random))
        rho = given.autocorrelation or 0
        self._shocks = rho * self._shocks + np.sqrt(1 - rho**2) * self._scores("recruitment")
        self.stock = stock.after(f, self._recruitment())
        if given.selectivity_shift:
            shift = given.selectivity_shift * min(2 * self.year / self.years, 1)
            target = self.fitted.settings["fit"]["spr_target"]
            self.stock = self.stock.selecting(self._usual, shift, target)
        return stock.catch_at(f)
