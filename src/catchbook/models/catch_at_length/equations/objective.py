"""The parts of the negative log posterior."""

import math
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.densities import LognormalPrior, normal
from catchbook.population.dynamics import AnyArray
from catchbook.population.indices import Index
from catchbook.population.integrated.derived import log_shortfall
from catchbook.population.parts import take

from .dynamics import LARGEST_F, Population, Run
from .samples import Ages, Lengths
from .series import Discards, MeanWeights, Surveys

SHORTFALL_SD = 0.03
EQUILIBRIUM_CATCH_SD = 0.1
ADDED_SIGMA = 0.15
ADDED_SIGMA_SD = 0.7
"""The median and log sd of the prior on an index's σ, where that is estimated."""


class NormalPriors(NamedTuple):
    positions: AnyArray
    means: AnyArray
    sds: AnyArray

    def penalty(self, vector: Array) -> Array:
        return (((vector[self.positions] - self.means) / self.sds) ** 2).sum() / 2


class Inputs(NamedTuple):
    """Everything but the parameters. A peel masks years, so that compiled code is reused."""

    population: Population
    lengths: Lengths | None
    ages: Ages | None
    surveys: Surveys | None
    discards: Discards | None
    mean_weights: MeanWeights | None
    equilibrium_catch: AnyArray | None
    r0_prior: LognormalPrior
    kappa_prior: LognormalPrior
    initial_prior: LognormalPrior
    selectivity_priors: NormalPriors
    error_priors: NormalPriors
    midpoints: AnyArray
    """Those of the data's bins of length, at which curves are reported."""
    recent: AnyArray
    """The last years with a catch, latest last."""
    log_model_error: AnyArray | None = None
    """Its position, if the results allow for one. No term of the objective holds it."""

    @property
    def compositions(self) -> dict[str, Lengths | Ages]:
        kinds = {"lengths": self.lengths, "ages": self.ages}
        return {name: kind for name, kind in kinds.items() if kind}

    @property
    def yearly_values(self) -> dict[str, Discards | MeanWeights]:
        kinds = {"discards": self.discards, "mean_weights": self.mean_weights}
        return {name: kind for name, kind in kinds.items() if kind}


def objective_terms(vector: Array, inputs: Inputs) -> dict[str, Array]:
    population = inputs.population
    run = population.run(vector)
    stock = run.stock
    constants = jnp.zeros(())
    log_r0, log_kappa, log_initial_exploitation = take(vector, population.leading)
    terms = {
        "r0_prior": inputs.r0_prior.penalty(log_r0, constants),
        "kappa_prior": inputs.kappa_prior.penalty(log_kappa, constants),
        "initial_prior": inputs.initial_prior.penalty(log_initial_exploitation, constants),
        "recruitment": population.recruitment_penalty(vector),
        "removals": normal(log_shortfall(stock), SHORTFALL_SD, constants),
        "fishing": ((stock.history.rates.sum(axis=1) / LARGEST_F) ** 4).sum(),
        "life_history": population.life_history.prior(vector),
        "selectivity_prior": inputs.selectivity_priors.penalty(vector),
        "error_prior": inputs.error_priors.penalty(vector),
        "q_prior": jnp.zeros(()),
    }
    for name, kind in inputs.compositions.items():
        misfits = kind.samples.misfits(vector, kind.predict(stock))
        terms |= kind.samples.weighting.terms(name, misfits)
    for name, series in inputs.yearly_values.items():
        misfits = series.values.misfits(vector, series.predict(stock))
        terms |= series.values.weighting.terms(name, misfits)
    if inputs.equilibrium_catch is not None:
        distance = jnp.log(inputs.equilibrium_catch / run.equilibrium_catch)
        terms["equilibrium_catch"] = normal(distance, EQUILIBRIUM_CATCH_SD, constants)
    if inputs.surveys:
        of_indices, terms["q_prior"], on_sigmas = _index_terms(vector, inputs.surveys, run)
        terms |= of_indices
        terms["error_prior"] += on_sigmas
    return terms


def _index_terms(
    vector: Array, surveys: Surveys, run: Run
) -> tuple[dict[str, Array], Array, Array]:
    """Each index's likelihood, and the penalties on all their q and their σ."""
    indices = surveys.indices
    fits = surveys.fits(vector, run.stock, run.fish)
    constants = jnp.zeros(len(surveys.names))
    likelihoods = jax.vmap(Index.likelihood)(indices, fits, constants)
    distances = jnp.log(fits.sigma) - math.log(ADDED_SIGMA)
    return (
        {f"index:{name}": each for name, each in zip(surveys.names, likelihoods, strict=True)},
        jax.vmap(Index.prior)(indices, fits, constants).sum(),
        normal(distances, ADDED_SIGMA_SD, jnp.zeros(()), indices.sigma_estimated),
    )
