"""The objective of Length-SRA (Wor et al. 2018, table 5), and what each estimator adds to it."""

from jax import Array

from catchbook.inference.engine import jnp

from ..originals.draft import draft_terms
from .dynamics import Inputs, fit_indices, run_population, unpack
from .smoothed import smoothed_terms


def objective_terms(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """The parts of the negative log posterior, without constants (eq. T5.8)."""
    parameters = unpack(vector, inputs)
    population = run_population(parameters, inputs)
    index = fit_indices(parameters, population, inputs)
    terms = {}
    if parameters.initial_exploitation is not None:
        log_rate = jnp.log(parameters.initial_exploitation)
        terms["initial_prior"] = inputs.initial_prior.penalty(log_rate)

    is_observed = inputs.index_observed
    squared_residuals = (inputs.index_log - index.log_predicted) ** 2
    terms["index"] = (is_observed * squared_residuals / index.variance).sum() / 2
    log_variances = (is_observed * jnp.log(index.variance)).sum(axis=1)
    terms["index_scale"] = inputs.sigma_estimated @ log_variances / 2

    deviation_sd = inputs.sigma_inflation * inputs.sigma_r
    terms["recruitment"] = parameters.deviations @ parameters.deviations / (2 * deviation_sd**2)
    terms["r0_prior"] = inputs.r0_prior.penalty(parameters.log_r0)
    terms["kappa_prior"] = inputs.kappa_prior.penalty(parameters.log_kappa)
    # An index that a peel has left without values has no q to hold.
    q_precision = inputs.q_prior.precision * is_observed.max(axis=1)
    terms["q_prior"] = q_precision @ (index.log_q - inputs.q_prior.mean) ** 2 / 2
    terms["catch_penalty"] = inputs.catch_penalty * population.excess.sum()

    if inputs.estimator == "draft-2017":
        terms |= draft_terms(population, inputs)
    elif inputs.estimator == "smoothed":
        terms |= smoothed_terms(population, inputs)
    return terms
