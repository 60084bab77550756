"""The objective of Length-SRA (Wor et al. 2018, table 5), and what each estimator adds to it."""

from jax import Array

from catchbook.inference.engine import jnp

from ..originals.draft import draft_terms
from .dynamics import Inputs, fit_indices, run_population, unpack
from .smoothed import smoothed_terms

_OWN_TERMS = {"published": lambda *_: {}, "draft-2017": draft_terms, "smoothed": smoothed_terms}


def objective_terms(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """The parts of the negative log posterior, without constants (eq. T5.8)."""
    parameters = unpack(vector, inputs)
    population = run_population(parameters, inputs)
    index = fit_indices(parameters, population, inputs)
    observed = inputs.index_observed
    leading = inputs.leading_prior[1] * (vector[:2] - inputs.leading_prior[0]) ** 2 / 2
    q_precision = inputs.q_prior[1] * observed.max(axis=1)
    deviation_sd = inputs.sigma_inflation * inputs.sigma_r
    start = {}
    if parameters.initial_exploitation is not None:
        mean, precision = inputs.initial_prior
        start["initial_prior"] = (
            precision * (jnp.log(parameters.initial_exploitation) - mean) ** 2 / 2
        )
    return {
        **start,
        "index": (observed * (inputs.index_log - index.log_predicted) ** 2 / index.variance).sum()
        / 2,
        "index_scale": inputs.sigma_estimated
        @ (observed * jnp.log(index.variance)).sum(axis=1)
        / 2,
        "recruitment": parameters.deviations @ parameters.deviations / (2 * deviation_sd**2),
        "r0_prior": leading[0],
        "kappa_prior": leading[1],
        "q_prior": q_precision @ (index.log_q - inputs.q_prior[0]) ** 2 / 2,
        "catch_penalty": inputs.catch_penalty * population.excess.sum(),
        **_OWN_TERMS[inputs.estimator](population, inputs),
    }
