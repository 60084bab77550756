"""The quantities that follow from the catch-at-age model's parameters."""

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import caught_share, one_year_older, survivorship
from catchbook.population.stock_recruit import relative_recruitment

from .dynamics import Inputs, Population, reaching_spawning, run_population


def derived_quantities(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """A fleet's own are named `<quantity>:<fleet>`."""
    population = run_population(vector, inputs)
    leading = inputs.recruits.leading_values(vector)
    numbers = population.numbers
    per_recruit = population.unfished_per_recruit
    spawning = population.spawning_at_age.sum(axis=1)
    unfished = leading["r0"] * per_recruit
    replay = _replay(inputs, population, unfished, leading["kappa"])
    shares = population.spawning_at_age / spawning[:, None]
    fishing = population.fishing
    natural = population.mortality_factor * inputs.mortality
    fished, spared = (
        survivorship(jnp.exp(-natural - each)) * reaching_spawning(inputs, natural, each)
        for each in (fishing, 0 * fishing)
    )
    mortality = population.mortality_factor * inputs.reference_mortality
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
        "fishing_mortality": fishing @ inputs.f_ages,
        "exploitation": caught_share(fishing, natural).mean(axis=1),
        "spr": (fished * inputs.spawning_output).sum(1) / (spared * inputs.spawning_output).sum(1),
        "removed_biomass": sum(population.catches.values(), jnp.zeros(())),
        "mortality": mortality,
        "natural_mortality": mortality[-1],
        "total_mortality": population.total_mortality,
        "numbers_at_age": numbers,
    }
    derived |= {f"removals:{name}": each for name, each in population.catches.items()}
    derived |= {f"fleet_f:{name}": each for name, each in population.f.items()}
    fits = dict(population.indices)
    for name, own in population.at_age.items():
        fits[name] = inputs.indices_at_age[name].summed(own)
        kinds = (f"{kind}_at_age:{name}" for kind in ("q", "sigma", "predicted"))
        derived |= zip(kinds, own, strict=True)
    for name, fit in fits.items():
        parts = zip(("q", "sigma_index", "predicted_index", "index_sd"), fit, strict=True)
        derived |= {f"{part}:{name}": value for part, value in parts}
    curved = dict.fromkeys([*inputs.curves, *inputs.catches])
    derived |= {f"selectivity:{name}": population.selectivity[name] for name in curved}
    derived |= {f"proportions:{name}": each for name, each in population.proportions.items()}
    if inputs.weight_model is not None:
        derived["modelled_weight"] = inputs.weight_model.weights(vector)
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

    def year(
        carry: tuple[Array, Array], given: tuple[Array, ...]
    ) -> tuple[tuple[Array, Array], Array]:
        (older, gains) = carry
        (recruits, survival, output, fitted) = given
        spawning = older @ output[1:]
        recruits *= gains[0] if lag else curve(spawning) / fitted
        spawning += recruits * output[0]
        gains = jnp.append(gains[1:], curve(spawning) / fitted)
        return (one_year_older(jnp.append(recruits, older) * survival), gains), spawning

    start = population.numbers[0, 1:], jnp.ones(max(lag, 1))
    fitted = curve(population.spawning_at_age.sum(axis=1))
    return jax.lax.scan(year, start, (population.numbers[:, 0], jnp.exp(-total), output, fitted))[1]
