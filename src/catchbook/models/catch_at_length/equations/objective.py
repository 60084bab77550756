"""What the stock predicts of the data, and the parts of the negative log posterior."""

import math

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.densities import normal
from catchbook.population.indices import IndexFit
from catchbook.population.parts import take

from .biology import expected
from .dynamics import LARGEST_F, Inputs, Stock, Survey, mean_alive, run_stock, yearly

SHORTFALL_SD = 0.03
ADDED_SIGMA = 0.15
ADDED_SIGMA_SD = 0.7
"""The median and log sd of the prior on an index's σ, where that is estimated."""


def predicted_lengths(stock: Stock, inputs: Inputs) -> dict[str, Array]:
    """Each gear's expected shares (K, L)."""
    total = stock.total_mortality
    shares = {}
    all_year = stock.numbers * mean_alive(total)
    for name, gear in inputs.gears.items():
        present = all_year if gear.timing is None else stock.numbers * jnp.exp(-gear.timing * total)
        shares[name] = gear.predict(stock.selected[name], present, inputs.bins)
    return shares


def seen_per_fish(stock: Stock, survey: Survey) -> Array:
    """(T + 1, S, A): what one fish adds to a survey's index, before catchability."""
    if survey.gear:
        selected = stock.selected[survey.gear]
        return selected.weight if survey.by_weight else selected.fish
    lengths = stock.fish.spread(survey.index.timing)
    weight = stock.fish.weight(lengths) if survey.by_weight else 1
    return yearly(expected(survey.vulnerability.at(lengths) * weight), len(stock.fishing))


def index_fits(vector: Array, stock: Stock, inputs: Inputs) -> dict[str, IndexFit]:
    fits = {}
    for name, survey in inputs.surveys.items():
        seen = (stock.numbers * seen_per_fish(stock, survey)).reshape(len(stock.numbers), -1)
        fits[name] = survey.index.fit(vector, seen, stock.total_mortality.reshape(seen.shape))
    return fits


def objective_terms(vector: Array, inputs: Inputs) -> dict[str, Array]:
    stock = run_stock(vector, inputs)
    constants = jnp.zeros(())
    log_r0, log_kappa, log_initial_exploitation = take(vector, inputs.leading)
    terms = {
        "r0_prior": inputs.r0_prior.penalty(log_r0, constants),
        "kappa_prior": inputs.kappa_prior.penalty(log_kappa, constants),
        "initial_prior": inputs.initial_prior.penalty(log_initial_exploitation, constants),
    }
    gear_priors = jnp.array([gear.priors(vector) for gear in inputs.gears.values()])
    on_selectivity, on_errors = gear_priors.sum(axis=0)
    on_q = jnp.zeros(())
    for name, predicted in predicted_lengths(stock, inputs).items():
        gear = inputs.gears[name]
        terms[f"lengths:{name}"] = gear.likelihood(vector, predicted, inputs.midpoints)
    for name, fit in index_fits(vector, stock, inputs).items():
        index = inputs.surveys[name].index
        terms[f"index:{name}"] = index.likelihood(fit, constants)
        on_q += index.prior(fit, constants)
        distance = jnp.log(fit.sigma) - math.log(ADDED_SIGMA)
        on_errors += normal(distance, ADDED_SIGMA_SD, constants, index.sigma_estimated)
    return terms | {
        "recruitment": normal(take(vector, inputs.deviations), inputs.sigma_r, constants),
        "removals": normal(stock.shortfall, SHORTFALL_SD, constants),
        "fishing": ((stock.fleet_f.sum(axis=1) / LARGEST_F) ** 4).sum(),
        "life_history": inputs.life_history.prior(vector),
        "selectivity_prior": on_selectivity,
        "error_prior": on_errors,
        "q_prior": on_q,
    }
