"""The quantities that follow from the catch-at-age model's parameters."""

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import caught_share, one_year_older, survivorship
from catchbook.population.stock_recruit import relative_recruitment

from .dynamics import Inputs, Population, reaching_spawning, run_population


def derived_quantities(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """Those of one fleet or survey are named `<quantity>:<fleet>`."""
    population = run_population(vector, inputs)
    leading = inputs.recruits.leading_values(vector)
    numbers = population.numbers
    per_recruit = population.unfished_per_recruit
    spawning = population.spawning_at_age.sum(axis=1)
    unfished = leading["r0"] * per_recruit
    replay = _replay(inputs, population, unfished, leading["kappa"])
    fishing = population.fishing
    natural = population.mortality_factor * inputs.mortality

    def spawning_per_recruit(fishing: Array) -> Array:
        alive = survivorship(jnp.exp(-natural - fishing))
        spawners = alive * reaching_spawning(inputs, natural, fishing)
        return (spawners * inputs.spawning_output).sum(axis=1)

    mortality = population.mortality_factor * inputs.reference_mortality
    derived = {
        **leading,
        "unfished_spawning_biomass": unfished,
        "spawning_biomass": spawning,
        "total_biomass": (numbers * inputs.weight).sum(axis=1),
        "depletion": spawning / unfished,
        "unfished_replay": replay,
        "dynamic_depletion": spawning / replay,
        "spawning_ages": _effective_ages(population.spawning_at_age / spawning[:, None]),
        "recruitment": numbers[:, 0],
        "recruitment_deviation": inputs.recruits.deviations(vector, spawning, per_recruit),
        "fishing_mortality": fishing @ inputs.f_ages,
        "exploitation": caught_share(fishing, natural).mean(axis=1),
        "spr": spawning_per_recruit(fishing) / spawning_per_recruit(jnp.zeros_like(fishing)),
        "removed_biomass": sum(population.catches.values(), jnp.zeros(())),
        "mortality": mortality,
        "natural_mortality": mortality[-1],
        "total_mortality": population.total_mortality,
        "numbers_at_age": numbers,
    }
    if inputs.weight_model is not None:
        derived["modelled_weight"] = inputs.weight_model.weights(vector)
    return derived | _by_fleet(inputs, population)


def _effective_ages(shares: Array) -> Array:
    """How many equal ages would be as diverse as these shares (T, A): exp of Shannon's index."""
    log_shares = jnp.log(jnp.where(shares > 0, shares, 1))
    return jnp.exp(-(shares * log_shares).sum(axis=1))


def _by_fleet(inputs: Inputs, population: Population) -> dict[str, Array]:
    derived = {}
    for name in inputs.catches:
        derived[f"removals:{name}"] = population.catches[name]
        derived[f"fleet_f:{name}"] = population.f[name]
    for name, fit in population.indices.items():
        derived |= fit.as_derived(name)
    for name, at_age in population.at_age.items():
        derived |= inputs.indices_at_age[name].summed(at_age).as_derived(name)
        derived[f"q_at_age:{name}"] = at_age.q
        derived[f"sigma_at_age:{name}"] = at_age.sigma
        derived[f"predicted_at_age:{name}"] = at_age.predicted
    for name in (*inputs.curves, *inputs.catches):
        derived[f"selectivity:{name}"] = population.selectivity[name]
    for name, proportions in population.proportions.items():
        derived[f"proportions:{name}"] = proportions
    return derived


def _replay(inputs: Inputs, population: Population, unfished: Array, kappa: Array) -> Array:
    """Spawning biomass without fishing. Each year class grows as the curve says it would have."""
    lag = inputs.recruits.lag

    def curve(spawning: Array) -> Array:
        return jnp.asarray(relative_recruitment(inputs.recruits.curve, spawning / unfished, kappa))

    fishing = jnp.where(inputs.replayed[:, None], 0, population.fishing)
    natural = population.mortality_factor * inputs.mortality
    total = natural + fishing
    output = reaching_spawning(inputs, natural, fishing) * inputs.spawning_output

    def one_year(
        state: tuple[Array, Array], year: tuple[Array, ...]
    ) -> tuple[tuple[Array, Array], Array]:
        """A gain is the curve at the replay's spawning biomass, over the curve at the fit's."""
        older_fish, waiting_gains = state
        fitted_recruits, survival, output, fitted_curve = year
        spawning = older_fish @ output[1:]
        recruits = fitted_recruits * (waiting_gains[0] if lag else curve(spawning) / fitted_curve)
        spawning += recruits * output[0]
        waiting_gains = jnp.append(waiting_gains[1:], curve(spawning) / fitted_curve)
        next_older_fish = one_year_older(jnp.append(recruits, older_fish) * survival)
        return (next_older_fish, waiting_gains), spawning

    start = population.numbers[0, 1:], jnp.ones(max(lag, 1))
    fitted_curve = curve(population.spawning_at_age.sum(axis=1))
    years = (population.numbers[:, 0], jnp.exp(-total), output, fitted_curve)
    _, spawning = jax.lax.scan(one_year, start, years)
    return spawning
