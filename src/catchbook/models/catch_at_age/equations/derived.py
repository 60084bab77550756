"""The quantities that follow from the catch-at-age model's parameters."""

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import caught_share, one_year_older, spawning_per_recruit
from catchbook.population.stock_recruit import relative_recruitment

from ..settings.fleets import FISHERY
from .dynamics import Inputs, Population, run_population, unfished_per_recruit


def derived_quantities(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """A fleet's own are named `<quantity>:<fleet>`."""
    population, leading = run_population(vector, inputs), inputs.recruits.leading_values(vector)
    numbers, total = population.numbers, population.total_mortality
    per_recruit, spawning = unfished_per_recruit(inputs), population.spawning_at_age.sum(axis=1)
    unfished = leading["r0"] * per_recruit
    replay = _replay(inputs, population, unfished, leading["kappa"])
    shares = population.spawning_at_age / spawning[:, None]
    fished, spared = (
        spawning_per_recruit(mortality, inputs.spawning_output, inputs.spawning_timing)
        for mortality in (total, inputs.mortality)
    )
    fishing = population.f[:, None] * population.selectivity[FISHERY]
    derived = {
        **leading,
        "unfished_spawning_biomass": unfished,
        "spawning_biomass": spawning,
        "total_biomass": (numbers * inputs.weight).sum(axis=1),
        "depletion": spawning / unfished,
        "unfished_replay": replay,
        "dynamic_depletion": spawning / replay,
        "spawning_ages": jnp.exp(-(shares * jnp.log(jnp.where(shares > 0, shares, 1))).sum(axis=1)),
        "recruitment": numbers[:, 0],
        "recruitment_deviation": inputs.recruits.deviations(vector, spawning, per_recruit),
        "fishing_mortality": population.f,
        "exploitation": caught_share(fishing, inputs.mortality).mean(axis=1),
        "spr": fished / spared,
        "removed_biomass": population.catch,
        "numbers_at_age": numbers,
    }
    for name, fit in population.indices.items():
        parts = zip(("q", "sigma_index", "predicted_index", "index_sd"), fit, strict=True)
        derived |= {f"{part}:{name}": value for part, value in parts}
    derived |= {f"selectivity:{name}": population.selectivity[name] for name in inputs.curves}
    derived |= {f"proportions:{name}": each for name, each in population.proportions.items()}
    if inputs.weight_model is not None:
        derived["modelled_weight"] = inputs.weight_model.weights(vector)
    return derived


def _replay(inputs: Inputs, population: Population, unfished: Array, kappa: Array) -> Array:
    """Spawning biomass without fishing. Each year class grows as the curve says it would have."""
    lag = inputs.recruits.lag

    def curve(spawning: Array) -> Array:
        return jnp.asarray(relative_recruitment(inputs.recruits.curve, spawning / unfished, kappa))

    total = jnp.where(inputs.replayed[:, None], inputs.mortality, population.total_mortality)
    output = jnp.exp(-inputs.spawning_timing * total) * inputs.spawning_output

    def year(
        carry: tuple[Array, Array], given: tuple[Array, ...]
    ) -> tuple[tuple[Array, Array], Array]:
        (older, gains), (recruits, survival, output, fitted) = carry, given
        spawning = older @ output[1:]
        recruits *= gains[0] if lag else curve(spawning) / fitted
        spawning += recruits * output[0]
        gains = jnp.append(gains[1:], curve(spawning) / fitted)
        return (one_year_older(jnp.append(recruits, older) * survival), gains), spawning

    start = population.numbers[0, 1:], jnp.ones(max(lag, 1))
    fitted = curve(population.spawning_at_age.sum(axis=1))
    return jax.lax.scan(year, start, (population.numbers[:, 0], jnp.exp(-total), output, fitted))[1]
