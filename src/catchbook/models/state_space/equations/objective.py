"""The joint negative log density of the data and the states, and what is derived from them."""

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.densities import normal

from . import observations, processes
from .errors import LARGEST_CORRELATION
from .inputs import Inputs
from .stock import Stock


def joint_terms(fixed: Array, states: Array, inputs: Inputs) -> dict[str, Array]:
    """The first year's states have a flat prior."""
    stock = Stock(fixed, states, inputs)
    is_modelled = inputs.is_modelled[1:, None]
    fishing = processes.fishing_errors(stock).density(is_modelled, inputs.fishing.tail_share)
    numbers = processes.numbers_errors(stock).density(is_modelled, inputs.numbers.tail_share)
    prior = inputs.prior
    held_states = normal(states - prior.mean, prior.sd, constants=1, counted=prior.is_used)
    given = inputs.observations
    by_column = observations.observation_errors(stock).density(given.is_counted, given.tail_share)
    catch, *indices = given.fleets
    terms = {
        "fishing_process": fishing.sum() + processes.log_jacobian(stock),
        "numbers_process": numbers.sum() + held_states,
        "catch": by_column[catch.place].sum(),
        **{f"index:{index.name}": by_column[index.place].sum() for index in indices},
    }
    if given.variance_link is not None:
        terms["gaps"] = _log_sds_of_gaps(stock)
    return terms


def terms_at_mode(fixed: Array, states: Array, inputs: Inputs) -> dict[str, Array]:
    if inputs.observations.variance_link is None:
        return {}
    return {"gaps_removed": -_log_sds_of_gaps(Stock(fixed, states, inputs))}


def _log_sds_of_gaps(stock: Stock) -> Array:
    """A missing observation is integrated out like a state, as in SAM.

    That changes nothing unless its sd depends on the states. The log of that sd then has a part in
    finding the mode, and is taken off again there.
    """
    log_sds = observations.log_sd(stock, observations.log_predicted(stock))
    return jnp.sum(stock.inputs.observations.is_missing * log_sds)


def derived_quantities(fixed: Array, states: Array, inputs: Inputs) -> dict[str, Array]:
    """Each value rests on the states of one year."""
    stock = Stock(fixed, states, inputs)
    numbers = jnp.exp(stock.log_numbers)
    return {
        "spawning_biomass": stock.spawning_biomass,
        "total_biomass": jnp.sum(numbers * inputs.biology.stock_weight, axis=1),
        "recruitment": numbers[:, 0],
        "fishing_mortality": stock.fbar,
        "removed_biomass": stock.caught_biomass.sum(axis=1),
        "landed_biomass": stock.landed_biomass.sum(axis=1),
        "numbers_at_age": numbers,
        "fishing_at_age": stock.fishing,
        "q": jnp.exp(stock.effect(inputs.profiled_q)),
        "n_sd": jnp.exp(stock.effect(inputs.numbers.sd)),
        "f_sd": jnp.exp(stock.effect(inputs.fishing.sd)),
        "f_correlation": LARGEST_CORRELATION * jnp.tanh(stock.effect(inputs.fishing.correlation)),
    }


def fitted_values(fixed: Array, states: Array, inputs: Inputs) -> dict[str, Array]:
    """What is reported without a standard error: predictions, their sds and process errors."""
    stock = Stock(fixed, states, inputs)
    given = inputs.observations
    predicted = observations.log_predicted(stock)
    values = {
        "log_predicted": predicted,
        "sd": jnp.exp(observations.log_sd(stock, predicted)),
        "fishing_scores": processes.fishing_errors(stock).scores,
        "numbers_scores": processes.numbers_errors(stock).scores,
    }
    for fleet, correlation in zip(given.fleets, given.correlations, strict=True):
        if correlation:
            matrix = observations.correlation_matrix(stock, fleet, correlation)
            values[f"correlation:{fleet.name}"] = matrix
    return values
