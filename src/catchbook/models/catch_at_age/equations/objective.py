"""The negative log posterior, by part. A fleet's own parts are named `<kind>:<fleet>`."""

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.densities import against, normal
from catchbook.population.parts import take

from .dynamics import Inputs, run_population

DATA_KINDS = ("catch", "index", "ages")


def objective_terms(vector: Array, inputs: Inputs) -> dict[str, Array]:
    population = run_population(vector, inputs)
    constants = inputs.constants
    recruits = inputs.recruits
    spawning = population.spawning_at_age.sum(axis=1)
    deviations = recruits.deviations(vector, spawning, population.unfished_per_recruit)
    terms = recruits.terms(vector, deviations, constants)

    terms["catch"] = terms["fishing"] = jnp.zeros(())
    for name, catch in inputs.catches.items():
        observed, fitted = (
            jnp.where(catch.used, each, 1) for each in (catch.observed, population.catches[name])
        )
        terms["catch"] += normal(jnp.log(observed / fitted), catch.sigma, constants, catch.used)
        log_f = take(vector, catch.positions)
        (f_sd, penalised) = catch.f_spread
        mean_log_f = catch.used @ log_f / jnp.maximum(catch.used.sum(), 1)
        terms["fishing"] += normal(log_f - mean_log_f, f_sd, constants, catch.used * penalised)
        terms["fishing"] += against(catch.mean_f_prior, mean_log_f, constants)
    if inputs.mortality_score:
        terms["natural_mortality_prior"] = (take(vector, inputs.mortality_score) ** 2).sum() / 2

    terms["q_prior"] = jnp.zeros(())
    for name, index in inputs.indices.items():
        terms[f"index:{name}"] = index.likelihood(population.indices[name], constants)
        terms["q_prior"] += index.prior(population.indices[name], constants)
    for name, survey in inputs.indices_at_age.items():
        terms[f"index:{name}"] = survey.likelihood(population.at_age[name], constants)
        terms["error_prior"] = terms.get("error_prior", 0) + survey.prior(vector)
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
