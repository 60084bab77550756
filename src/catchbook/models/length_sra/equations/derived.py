"""The quantities that follow from Length-SRA's parameters."""

from dataclasses import replace

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import survivorship
from catchbook.population.stock_recruit import relative_recruitment

from .dynamics import Inputs, fit_indices, run_population, unpack


def derived_quantities(vector: Array, inputs: Inputs) -> dict[str, Array]:
    parameters = unpack(vector, inputs)
    population = run_population(parameters, inputs)
    # The same cohort strengths without any catch.
    replay = run_population(parameters, replace(inputs, catch=jnp.zeros_like(inputs.catch)))
    index = fit_indices(parameters, population, inputs)
    unfished = parameters.r0 * inputs.unfished_per_recruit
    exploitation = population.exploitation_at_age
    fished_spawners = survivorship(inputs.survival * (1 - exploitation)) * inputs.spawning_output
    unfished_per_recruit = inputs.spawning_output @ survivorship(inputs.survival)
    derived = {
        "r0": parameters.r0,
        "kappa": parameters.kappa,
        "steepness": relative_recruitment(inputs.curve, 0.2, parameters.kappa),
        "unfished_spawning_biomass": unfished,
        "q": jnp.exp(index.log_q),
        "sigma_index": parameters.index_sigma,
        "spawning_biomass": population.spawning,
        "total_biomass": (population.numbers_at_age * inputs.weight).sum(axis=1),
        "depletion": population.spawning / unfished,
        "dynamic_depletion": population.spawning / replay.spawning,
        "recruitment": population.numbers_at_age[:, 0],
        "recruitment_deviation": parameters.deviations[inputs.survival.size - 1 :],
        "exploitation": exploitation.mean(axis=1),
        "spr": fished_spawners.sum(axis=1) / unfished_per_recruit,
        "numbers_at_age": population.numbers_at_age,
        "exploitation_at_age": exploitation,
        "predicted_index": jnp.exp(index.log_predicted),
        "index_variance": index.variance,
    }
    if parameters.initial_exploitation is not None:
        derived["initial_exploitation"] = parameters.initial_exploitation
    return derived
