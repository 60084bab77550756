"""The negative log posterior, by part. A fleet's own parts are named `<kind>:<fleet>`."""

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.densities import normal
from catchbook.population.parts import take

from .dynamics import Inputs, Population, run_population

DATA_KINDS = ("catch", "index", "ages")


def objective_terms(vector: Array, inputs: Inputs) -> dict[str, Array]:
    population = run_population(vector, inputs)
    constants = inputs.constants
    recruits = inputs.recruits
    spawning = population.spawning_at_age.sum(axis=1)
    deviations = recruits.deviations(vector, spawning, population.unfished_per_recruit)
    terms = recruits.terms(vector, deviations, constants)
    terms |= _catch_terms(vector, inputs, population)
    if inputs.mortality_score:
        terms["natural_mortality_prior"] = (take(vector, inputs.mortality_score) ** 2).sum() / 2
    terms |= _survey_terms(vector, inputs, population)
    for name, ages in inputs.ages.items():
        terms[f"ages:{name}"] = ages.likelihood(population.proportions[name], constants)
    for name, curve in inputs.curves.items():
        terms[f"selectivity:{name}"] = curve.penalty(vector, population.log_curves[name])
    if inputs.weight_model is not None:
        terms["weight_model"] = inputs.weight_model.term(vector, constants)

    for_sampling = recruits.for_sampling(vector)
    if inputs.variance_index is not None:
        sigma = population.indices[inputs.variance_index].sigma
        terms["variance_prior"], log_jacobian = recruits.variance_term(vector, sigma, constants)
        for_sampling -= log_jacobian
    terms["offset"] = inputs.offset + inputs.sampling * for_sampling
    return terms


def _catch_terms(vector: Array, inputs: Inputs, population: Population) -> dict[str, Array]:
    """The lognormal likelihood of every fleet's catch, and the penalties on their F."""
    constants = inputs.constants
    on_catch = on_f = jnp.zeros(())
    for name, catch in inputs.catches.items():
        observed = jnp.where(catch.used, catch.observed, 1)
        predicted = jnp.where(catch.used, population.catches[name], 1)
        on_catch += normal(jnp.log(observed / predicted), catch.sigma, constants, catch.used)
        log_f = take(vector, catch.positions)
        mean_log_f = catch.used @ log_f / jnp.maximum(catch.used.sum(), 1)
        on_f += normal(log_f - mean_log_f, catch.f_sd, constants, catch.used * catch.is_f_penalised)
        on_f += catch.mean_f_prior.penalty(mean_log_f, constants)
    return {"catch": on_catch, "fishing": on_f}


def _survey_terms(vector: Array, inputs: Inputs, population: Population) -> dict[str, Array]:
    constants = inputs.constants
    terms = {"q_prior": jnp.zeros(())}
    for name, index in inputs.indices.items():
        terms[f"index:{name}"] = index.likelihood(population.indices[name], constants)
        terms["q_prior"] += index.prior(population.indices[name], constants)
    for name, survey in inputs.indices_at_age.items():
        terms[f"index:{name}"] = survey.likelihood(population.at_age[name], constants)
        terms["error_prior"] = terms.get("error_prior", 0) + survey.prior(vector)
    return terms
