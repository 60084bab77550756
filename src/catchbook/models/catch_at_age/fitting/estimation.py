"""The catch-at-age model set up on a stock's data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.batch import derived_at
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.model_parts.assessment import AgeStructuredAssessment
from catchbook.population.future import FutureStock
from catchbook.population.parts import floats
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.section import validating_settings

from ..data.observed import Observed
from ..equations.dynamics import Inputs
from ..equations.reference_points import equilibrium, future
from ..settings.stock import Assumptions
from .assembly import problem_of, stages
from .borrowed_selectivity import BorrowedSelectivity, borrow_selectivity
from .forecast_indices import forecast_indices
from .francis import Tuning, tuned
from .observation_models import observation_models
from .results import report


@dataclass(frozen=True)
class CatchAtAge(AgeStructuredAssessment):
    settings: Assumptions
    observed: Observed
    years: np.ndarray
    fitted_years: int
    problem: Problem
    tuning: Tuning = field(default_factory=Tuning)
    borrowed: BorrowedSelectivity | None = None

    @property
    def posterior_problem(self) -> Problem:
        return replace(
            self.problem, stages=stages(replace(self.problem.inputs, sampling=floats(1)))
        )

    @property
    def profiled(self) -> dict[str, str]:
        # Recruitments are free, so it is the last F, not R₀, that sets the stock's present size.
        names = {"r0": "log_r0", "steepness": "logit_steepness"}
        if self.settings.mortality_log_sd:
            names["natural_mortality"] = "mortality_score"
        return names | {"fishing_mortality": f"log_f:{self.years[self.fitted_years - 1]}"}

    def key_quantities(self, derived: Arrays) -> Arrays:
        yearly = ("depletion", "spawning_biomass", "spr", "fishing_mortality")
        with np.errstate(all="ignore"):
            points = equilibrium(self.settings, self.problem.inputs, derived).msy()
        return {
            **{name: derived[name] for name in self.profiled if name not in yearly},
            "q": derived[f"q:{next(iter(self.settings.indices))}"],
            **{name: derived[name][..., self.fitted_years - 1] for name in yearly},
            **{name: points[name] for name in ("msy", "f_msy")},
            "f_over_f_msy": derived["fishing_mortality"][..., self.fitted_years - 1]
            / points["f_msy"],
        }

    def predict_indices(self, vector: np.ndarray, recruits: Sequence[float] = ()) -> pd.DataFrame:
        return forecast_indices(self.settings, self.observed, self.problem, vector, recruits)

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        """New catches, indices, ages and weighings around the fit. Its recruitments stay."""
        derived = derived_at(self.problem, vector)
        drawn = (_redrawn(self.problem.inputs, vector, derived, random) for random in generators)
        return [replace(self.problem, stages=stages(inputs)) for inputs in drawn]

    def future(self, derived: Arrays, selectivity_years: int) -> FutureStock:
        return future(self.settings, self.problem.inputs, derived, selectivity_years)

    def observation_models(self, vector: np.ndarray, derived: Arrays) -> list[ObservationModel]:
        return list(observation_models(self.settings, self.observed, self.problem.inputs, derived))

    @property
    def carried_tables(self) -> dict[str, int]:
        years = self.settings.reference_points.weight_years or self.years.size
        return {"weights": years, "biology": years}

    def on_data(self, dataset: Dataset, peel: int) -> "CatchAtAge":
        observed = Observed.of(dataset)
        borrowed = self.borrowed
        for name, series in observed.indices.items():
            if series.covariance is not None:
                # Values that have no covariances are independent.
                alone = np.diag(np.nan_to_num(series.cv * series.value) ** 2)
                whole = np.where(np.isnan(series.covariance), alone, series.covariance)
                observed.indices[name] = replace(series, covariance=whole)
        if borrowed:
            rows = np.arange(observed.years.size).clip(max=len(borrowed.selectivity) - 1)
            borrowed = replace(borrowed, selectivity=borrowed.selectivity[rows])
        return assemble(self.settings, observed, peel, borrowed)

    def report(self, optimum: Optimum) -> RunResult:
        result = report(self.settings, self.observed, self.problem.inputs, optimum)
        result.summary["tuned_settings"] = [
            {
                "setting": list(self.settings.path_of(fleet, "compositions", "weight")),
                "value": weight,
            }
            for fleet, weight in self.tuning.weights.items()
        ]
        result.summary["model_warnings"] += self.tuning.warnings
        if self.borrowed:
            result.summary["model_warnings"] += self.borrowed.warnings
            result.summary["converged"] = optimum.converged and self.borrowed.converged
        return result


def _redrawn(inputs: Inputs, vector: np.ndarray, derived: Arrays, random: Generator) -> Inputs:
    catches = {
        name: replace(
            catch,
            observed=floats(derived[f"removals:{name}"] * random.lognormal(0, catch.sigma))
            * (catch.observed > 0),
        )
        for name, catch in inputs.catches.items()
    }
    return replace(
        inputs,
        catches=catches,
        indices_at_age={
            name: index.redrawn(
                derived[f"predicted_at_age:{name}"], derived[f"sigma_at_age:{name}"], random
            )
            for name, index in inputs.indices_at_age.items()
        },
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
        weight_model=inputs.weight_model
        and inputs.weight_model.redrawn(vector, derived["modelled_weight"], random),
    )


@validating_settings
def set_up(settings: Assumptions, dataset: Dataset, peel: int = 0) -> CatchAtAge:
    observed = Observed.of(dataset)
    borrowed = None
    if settings.fishery.selectivity.is_borrowed:
        assert dataset.source_fit is not None
        borrowed = borrow_selectivity(dataset.source_fit, observed)
    return assemble(settings, observed, peel, borrowed)


def assemble(
    settings: Assumptions,
    observed: Observed,
    peel: int,
    borrowed: BorrowedSelectivity | None = None,
) -> CatchAtAge:
    fitted = observed.catch_years.size - peel
    problem = problem_of(settings, observed, fitted, borrowed.selectivity if borrowed else None)
    fleets = [name for name, ages in settings.compositions.items() if ages.weight == "francis"]
    problem, tuning = tuned(problem, fleets, settings.fit.gradient_tolerance)
    return CatchAtAge(settings, observed, observed.catch_years, fitted, problem, tuning, borrowed)
