"""The import's check of itself: our model at Stock Synthesis's estimates, without any fit."""

from dataclasses import replace

import numpy as np
from jax import Array

from catchbook.importing.draft import Agreement
from catchbook.importing.synthesis.faithful.estimates import Estimates
from catchbook.importing.synthesis.reader.results import Summary
from catchbook.inference.compiler import QUICK, jit
from catchbook.models.ss3.data.observed import Observed
from catchbook.models.ss3.equations.dynamics import GIVEN_F
from catchbook.models.ss3.equations.objective import Inputs, objective_terms
from catchbook.models.ss3.fitting.assembly import assemble
from catchbook.models.ss3.settings.stock import Assumptions
from catchbook.results.dataset import Dataset

_OUR_TERMS = {
    "catch": "catch",
    "equil_catch": "equilibrium_catch",
    "survey": "index",
    "discard": "discards",
    "mean_body_wt": "mean_sizes",
    "length_comp": "lengths",
    "age_comp": "ages",
    "size_at_age": "sizes_at_age",
    "recruitment": "recruitment",
    "initeq_regime": "regime",
    "forecast_recruitment": "late_recruitment",
    "parm_priors": "priors",
    "parm_softbounds": "soft_bounds",
    "parm_devs": "deviations",
}
_NO_PARTS = ("total", "sum_recdevs", "nobias", "laplace")


def agreement_of(
    settings: Assumptions, dataset: Dataset, estimates: Estimates, summary: Summary
) -> Agreement:
    """`settings` hold the estimates as their values."""
    observed = Observed.of(dataset, settings.biology.sexes)
    assembled = assemble(settings, observed)
    inputs = _with_given_f(assembled.problem.inputs, estimates.f)
    terms, spawning = jit(_terms_and_spawning, QUICK)(assembled.registry.stated_vector(), inputs)
    parts = {
        label: (theirs, _sum_of(terms, _OUR_TERMS.get(label.lower())))
        for label, theirs in summary.likelihood.items()
        if not label.lower().startswith(_NO_PARTS)
    }
    years = [*observed.years.tolist(), int(observed.years[-1]) + 1]
    gaps = {
        year: float(np.nan_to_num(ours / theirs - 1, nan=np.inf))
        for year, ours in zip(years, np.asarray(spawning), strict=True)
        if (theirs := summary.values.get(f"SSB_{year}"))
    }
    return Agreement(estimates.path.name, summary.path.name, gaps, parts)


def _terms_and_spawning(vector: Array, inputs: Inputs) -> tuple[dict[str, Array], Array]:
    run = inputs.population.run(inputs.parameters.values(vector))
    return objective_terms(vector, inputs), run.stock.spawning


def _sum_of(terms: dict[str, Array], kind: str | None) -> float:
    return float(sum(value for name, value in terms.items() if name.partition(":")[0] == kind))


def _with_given_f(inputs: Inputs, f: list[float]) -> Inputs:
    """If every F is a parameter. Otherwise each is that which takes the catch."""
    population = inputs.population
    has_catch = population.fleets.catch.T > 0
    if len(f) != has_catch.sum():
        return inputs
    given = np.zeros(has_catch.shape)
    given[has_catch] = f
    return inputs._replace(population=replace(population, given_f=given.T, method=GIVEN_F))
