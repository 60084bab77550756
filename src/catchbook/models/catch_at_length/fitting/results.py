"""A catch-at-length optimum as result tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from catchbook.inference.batch import derived_at, evaluated
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.inference.surface import Surface
from catchbook.model_parts import result_tables
from catchbook.model_parts.integrated import results as shared
from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.model_parts.result_tables import Estimates, Priors
from catchbook.population.indices import Index
from catchbook.results.run import RunResult
from catchbook.settings.overrides import ESTIMATE

from ..data.observed import Observed
from ..equations.biology import DEPARTURES
from ..equations.derived import CENTRED, LIFE_HISTORY, details
from ..equations.objective import SHORTFALL_SD
from ..settings.stock import Assumptions
from .assembly import Assembled
from .defaults import MODEL_ERROR, rests_on_lengths
from .fit_rows import FitRows

_SHORT = 3 * SHORTFALL_SD
_WITH_PRIORS = ("linf", "k", "cv", "natural_mortality")


def details_at(problem: Problem, vector: np.ndarray) -> Arrays:
    return evaluated(details, problem.inputs, vector)


def key_quantities(derived: Arrays, settings: Assumptions, last: int) -> Arrays:
    of_growth = ["linf"] if settings.growth else []
    return {
        **{name: derived[name] for name in ("r0", "kappa", "natural_mortality", *of_growth)},
        **{name: derived[name][..., last] for name in ("depletion", "spawning_biomass", "spr")},
    }


@dataclass(frozen=True)
class Report:
    settings: Assumptions
    observed: Observed
    assembled: Assembled
    optimum: Optimum

    @cached_property
    def estimates(self) -> Estimates:
        settings = self.settings
        units = settings.units
        spawning = units.biomass if settings.spawning_measure == "biomass" else units.numbers
        spawning = "egg units" if settings.fecundity else spawning
        named = {**units.model_dump(), "biomass": units.biomass, "spawning": spawning}
        return shared.estimates_of(self.optimum, self.assembled.outlook, settings.fit, named)

    @cached_property
    def indices(self) -> dict[str, Index]:
        surveys = self.assembled.problem.inputs.surveys
        return {name: surveys.index(name) for name in self.settings.indices}

    def result(self) -> RunResult:
        settings = self.settings
        problem = self.assembled.problem
        last = self.assembled.outlook.last
        years = self.observed.years[: last + 1]
        estimates = self.estimates
        values = estimates.values
        series = estimates.series(shared.SERIES, years)
        table = result_tables.estimate_table(list(self._scalars()), series, self._priors())
        at_mode = details_at(problem, self.optimum.vector)
        fits = FitRows(settings, self.observed, self.assembled, at_mode)
        summary = {
            "objective": sum(self.optimum.terms.values()),
            **result_tables.usual_summary(table, years, estimates.units, third_headline="r0"),
            "at_mode": key_quantities(derived_at(problem, self.optimum.vector), settings, last),
            "life_history": settings.life_history,
            "pulls_on_life_history": self._pulls_on_life_history(),
            "recruitment_autocorrelation": settings.recruitment_autocorrelation,
            "model_error": MODEL_ERROR if rests_on_lengths(settings, self.observed) else 0.0,
            "centring": "year-classes" if problem.year_classes else "posterior-mean",
            "gears": fits.sampling_errors("lengths"),
            "aged_gears": fits.sampling_errors("ages"),
            "francis_weights": fits.francis_weights(),
            "estimated_settings": [
                {"setting": ["indices", name, "sigma"], "value": values[f"sigma_index:{name}"]}
                for name, index in settings.indices.items()
                if index.sigma == ESTIMATE
            ],
            "model_warnings": list(shared.stock_warnings(values, years, _SHORT)),
        }
        # The mode's numbers, scaled so that they give the spawning biomass that is reported.
        centring = values["spawning_biomass"] / at_mode["spawning_at_mode"]
        numbers = centring[:, None] * at_mode["numbers_at_age"]
        fleets = list(self.observed.fleets)
        return RunResult(
            summary=summary,
            estimates=table,
            series=shared.with_removals(series, estimates, years),
            matrices=shared.matrix_table(
                estimates, years, ages_of(settings), numbers, fleets, fits.rows()
            ),
            observations=self._fitted_indices(),
            curves=estimates.stock_recruit(settings.ages.first, years.size),
        )

    def _pulls_on_life_history(self) -> dict[str, float]:
        """How far the data would move each held value, in the sds of its prior."""
        optimum = self.optimum
        if self.settings.life_history != "held" or not optimum.converged:
            return {}
        problem = self.assembled.problem
        surface = Surface(problem, problem.inputs)
        pulls = surface.pulls_on_the_held(optimum.vector, optimum.covariance_root)
        prior_root = problem.inputs.population.life_history.prior_root
        departures = prior_root @ np.array([pulls[f"score:{name}"] for name in DEPARTURES])
        sds = np.linalg.norm(prior_root, axis=1)
        rows = zip(DEPARTURES, departures, sds, strict=True)
        return {name: move / sd for name, move, sd in rows if sd and name in _WITH_PRIORS}

    def _fitted_indices(self) -> pd.DataFrame:
        """The fit to the index values that a peel keeps."""
        observed = self.observed
        outlook = self.assembled.outlook
        years = observed.index_years[: outlook.last + 1 + outlook.is_surveyed_after]
        kept = {
            name: replace(series, value=np.where(self.indices[name].used, series.value, np.nan))
            for name, series in observed.indices.items()
        }
        return index_fit(replace(observed, indices=kept), years, self.estimates.values)

    def _scalars(self) -> Iterator[pd.DataFrame]:
        settings = self.settings
        estimates = self.estimates
        yield from shared.stock_scalars(estimates)
        if settings.earlier_exploitation is not None:
            yield estimates.rows("initial_exploitation", "", "logit")
        for name in LIFE_HISTORY if settings.growth else ["natural_mortality"]:
            for sex in ("", ":males") if settings.males else ("",):
                yield estimates.rows(name + sex, "length" if name == "linf" else "", CENTRED[name])
        for name, index in settings.indices.items():
            if self.indices[name].used.any():
                for quantity in ("q", "sigma_index") if index.sigma == ESTIMATE else ("q",):
                    yield estimates.rows(f"{quantity}:{name}", "", "log")

    def _priors(self) -> Priors:
        settings = self.settings
        inputs = self.assembled.problem.inputs
        stated = {
            ("r0", ""): inputs.r0_prior,
            ("kappa", ""): inputs.kappa_prior,
            ("initial_exploitation", ""): inputs.initial_prior,
        }
        stated |= {("q", name): index.q_prior for name, index in self.indices.items()}
        priors = {
            key: (np.exp(prior.log_median), float(prior.log_sd))
            for key, prior in stated.items()
            if prior.is_used
        }
        if settings.life_history == "held":
            return priors
        medians = settings.growth.model_dump(include={"linf", "k", "cv"}) if settings.growth else {}
        medians["natural_mortality"] = np.ravel(settings.natural_mortality)[-1]
        spreads = settings.life_history_sd.model_dump()
        return priors | {
            (n, ""): (median, spreads[n]) for n, median in medians.items() if spreads[n]
        }


def index_fit(observed: Observed, years: np.ndarray, values: Arrays) -> pd.DataFrame:
    """The year after the last catch is listed only if some index has a value in it."""
    names = list(observed.indices)
    shape = (-1, observed.index_years.size)
    seen = np.reshape([series.value for series in observed.indices.values()], shape)
    predicted, sd = (
        np.reshape([values[f"{kind}:{name}"] for name in names], shape)
        for kind in ("predicted_index", "index_sd")
    )
    years = years if np.isfinite(seen[:, -1]).any() else years[: observed.years.size]
    return result_tables.index_rows(names, years, seen, predicted, sd)
