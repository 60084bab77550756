"""The catch-at-age model set up on a stock's data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.data.dataset import Dataset
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.inference.refitting import Batch, derived_at
from catchbook.models.biology.result_tables import posterior_series, status_series
from catchbook.models.catch_at_age.assembly import problem_of, stages
from catchbook.models.catch_at_age.derived import derived_quantities
from catchbook.models.catch_at_age.dynamics import Inputs
from catchbook.models.catch_at_age.francis import Tuning, tuned
from catchbook.models.catch_at_age.future import FutureStock
from catchbook.models.catch_at_age.lending import Lent, lent_selectivity
from catchbook.models.catch_at_age.observed import Observed
from catchbook.models.catch_at_age.parts import floats
from catchbook.models.catch_at_age.reference_points import LARGEST_F, Equilibrium
from catchbook.models.catch_at_age.reporting import index_fit, report
from catchbook.models.catch_at_age.settings import AgeFit, Assumptions, path_of
from catchbook.run_result import RunResult
from catchbook.settings.overrides import Tree

_CATCH_ITERATIONS = 40


@dataclass(frozen=True)
class CatchAtAge:
    settings: Assumptions
    observed: Observed
    fitted_years: int
    problem: Problem
    tuning: Tuning = field(default_factory=Tuning)
    lent: Lent | None = None

    @property
    def fit_settings(self) -> AgeFit:
        return self.settings.fit

    @property
    def posterior_problem(self) -> Problem:
        return replace(
            self.problem, stages=stages(replace(self.problem.inputs, sampling=floats(1)))
        )

    @property
    def profiled(self) -> dict[str, str]:
        # Recruitments are free, so it is the last F, not R₀, that sets the stock's present size.
        names = {"r0": "log_r0", "steepness": "logit_steepness"}
        names["fishing_mortality"] = f"log_f:{self.observed.years[self.fitted_years - 1]}"
        free = {each.name for each in self.problem.space.parameters if each.free}
        return {quantity: name for quantity, name in names.items() if name in free}

    def key_quantities(self, derived: Arrays) -> Arrays:
        yearly = ("depletion", "spawning_biomass", "spr", "fishing_mortality")
        with np.errstate(all="ignore"):
            points = Equilibrium.of(self.settings, self.problem.inputs, derived).msy()
        return {
            **{name: derived[name] for name in ("r0", "steepness")},
            "q": derived[f"q:{next(iter(self.settings.indices))}"],
            **{name: derived[name][..., self.fitted_years - 1] for name in yearly},
            **{name: points[name] for name in ("msy", "f_msy")},
        }

    def draw_tables(self, vectors: np.ndarray) -> dict[str, pd.DataFrame]:
        series = Batch([self.problem.inputs]).map(status_series(derived_quantities), vectors)
        return posterior_series(series, self.observed.years, self.fit_settings.interval_level)

    def predict_indices(self, vector: np.ndarray) -> pd.DataFrame:
        """Beyond a peel, F takes the known catch, and recruitment is at its level."""
        inputs, catch, vector = self.problem.inputs, self.observed.catch, vector.copy()
        later = np.flatnonzero((catch > 0) & (np.arange(catch.size) >= self.fitted_years))
        positions, derived = inputs.catch.positions.start + later, derived_at(self.problem, vector)
        for _ in range(_CATCH_ITERATIONS if later.size else 0):
            shortfall = np.log(catch[later] / derived["removed_biomass"][later])
            vector[positions] = np.minimum(vector[positions] + shortfall, np.log(LARGEST_F))
            derived = derived_at(self.problem, vector)
        table = index_fit(self.settings, self.observed, inputs, self.observed.years, derived)
        skipped = [
            (self.observed.indices[name].weight == 0)
            | np.isin(self.observed.years, index.skip_years)
            for name, index in self.settings.indices.items()
        ]
        return table.assign(observed=table["observed"].mask(np.concatenate(skipped)))

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        """New catches, indices and ages around the fit. Its recruitments and weights stay."""
        derived = derived_at(self.problem, vector)
        drawn = (_redrawn(self.problem.inputs, derived, random) for random in generators)
        return [replace(self.problem, stages=stages(inputs)) for inputs in drawn]

    def future(self, derived: Arrays, selectivity_years: int) -> FutureStock:
        return FutureStock.after_fit(self.settings, self.problem.inputs, derived, selectivity_years)

    def report(self, optimum: Optimum) -> RunResult:
        result = report(self.settings, self.observed, self.problem.inputs, optimum)
        result.summary["tuned_settings"] = [
            {"setting": list(path_of(fleet, "compositions", "weight")), "value": weight}
            for fleet, weight in self.tuning.weights.items()
        ]
        result.summary["model_warnings"] += self.tuning.warnings
        if self.lent:
            result.summary["model_warnings"] += self.lent.warnings
            result.summary["converged"] = optimum.converged and self.lent.converged
        return result


def _redrawn(inputs: Inputs, derived: Arrays, random: Generator) -> Inputs:
    errors = np.exp(inputs.catch.sigma * random.standard_normal(inputs.catch.used.size))
    return replace(
        inputs,
        catch=replace(inputs.catch, observed=floats(derived["removed_biomass"] * errors)),
        indices={
            name: index.redrawn(
                derived[f"predicted_index:{name}"], derived[f"index_sd:{name}"], random
            )
            for name, index in inputs.indices.items()
        },
        ages={
            name: ages.redrawn(derived[f"proportions:{name}"], random)
            for name, ages in inputs.ages.items()
        },
    )


def set_up(settings: Tree, dataset: Dataset, length_key: pd.DataFrame, peel: int = 0) -> CatchAtAge:
    assumptions, observed = Assumptions.model_validate(settings), Observed.of(dataset)
    fitted, lent = observed.years.size - peel, None
    if assumptions.fishery.selectivity.shape == "length-sra":
        assert dataset.lent is not None
        lent = lent_selectivity(dataset.lent, observed)
    problem = problem_of(assumptions, observed, fitted, lent.selectivity if lent else None)
    fleets = [name for name, ages in assumptions.compositions.items() if ages.weight == "francis"]
    problem, tuning = tuned(problem, fleets, assumptions.fit.gradient_tolerance)
    return CatchAtAge(assumptions, observed, fitted, problem, tuning, lent)
