"""The quantities that follow from the parameters."""

from jax import Array

from catchbook.inference.delta import Scale
from catchbook.inference.engine import jnp
from catchbook.population.dynamics import survivorship
from catchbook.population.parts import take
from catchbook.population.stock_recruit import relative_recruitment

from .biology import Fish, expected
from .dynamics import Inputs, Stock, mean_alive, run_stock, yearly
from .objective import index_fits, predicted_lengths

LIFE_HISTORY = ("linf", "k", "t0", "cv", "natural_mortality")
_POSITIVE = (
    *("r0", "kappa", "unfished_spawning_biomass", "q", "sigma_index", "linf", "k", "cv"),
    *("natural_mortality", "spawning_biomass", "total_biomass", "depletion", "dynamic_depletion"),
    *("recruitment", "fishing_mortality", "steepness", "mortality"),
)
CENTRED: dict[str, Scale] = {
    **dict.fromkeys(_POSITIVE, "log"),
    **dict.fromkeys(("exploitation", "spr", "initial_exploitation"), "logit"),
    **dict.fromkeys(("recruitment_deviation", "t0"), "linear"),
}


def derived_quantities(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """Those that get errors, or that projections need. Sexes and ages share the last axis."""
    stock = run_stock(vector, inputs)
    replay = run_stock(vector, inputs, fished=False)
    fish = stock.fish
    years = len(stock.fishing)
    last = inputs.last
    r0, kappa, initial_exploitation = jnp.exp(take(vector, inputs.leading))
    numbers = stock.numbers[:-1]
    output = stock.spawning_output[:-1]
    weight = yearly(expected(fish.weight(fish.spread(0))), years)[:-1]
    spawning = _over_fish(numbers * output)
    alive = mean_alive(stock.total_mortality[:-1])
    fleet_yields = _yields(stock, inputs)
    yields = fleet_yields.sum(axis=1)
    removed = _over_fish((numbers * alive)[:, None] * fleet_yields)

    def spawning_per_recruit(total_mortality: Array) -> Array:
        return _over_fish(survivorship(jnp.exp(-total_mortality)) * output)

    derived = {
        "r0": r0,
        "kappa": kappa,
        "steepness": relative_recruitment(inputs.curve, 0.2, kappa),
        "initial_exploitation": initial_exploitation,
        "unfished_spawning_biomass": stock.unfished,
        "spawning_biomass": spawning,
        "total_biomass": _over_fish(numbers * weight),
        "depletion": spawning / stock.unfished,
        "dynamic_depletion": spawning / _over_fish(replay.numbers[:-1] * output),
        "recruitment": numbers[:, :, 0].sum(axis=1),
        "recruitment_deviation": take(vector, inputs.deviations)[-years - 1 : -1],
        "exploitation": (stock.fishing * alive).mean(axis=(1, 2)),
        "fishing_mortality": stock.fishing.mean(axis=(1, 2)),
        "spr": spawning_per_recruit(fish.mortality + stock.fishing)
        / spawning_per_recruit(fish.mortality),
        "next_recruitment": stock.numbers[-1, :, 0].sum(),
        "removed_by_fleet": removed,
        "catch": (removed * jnp.exp(stock.shortfall)).sum(axis=1),
        "shortfall": stock.shortfall,
        "mortality": fish.mortality.ravel(),
        "spawning_output": output[last].ravel(),
        "weight": weight[last].ravel(),
        "last_numbers": numbers[last].ravel(),
        "recent_fishing": stock.fishing.reshape(years, -1)[inputs.recent],
        "recent_yield": yields.reshape(years, -1)[inputs.recent],
    }
    for name, fit in index_fits(vector, stock, inputs).items():
        derived |= fit.as_derived(name)
    return derived | _life_history(fish)


def _life_history(fish: Fish) -> dict[str, Array]:
    """The usual growth, and the oldest age's M. Those of males are `<name>:males`."""
    by_sex = {name: getattr(fish.growth, name)[-1, :, 0] for name in ("linf", "k", "t0", "cv")}
    by_sex["natural_mortality"] = fish.mortality[:, -1]
    return {
        name + suffix: value
        for name, values in by_sex.items()
        for suffix, value in zip(("", ":males"), values, strict=False)
    }


def details(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """The large arrays, which are reported for one vector only."""
    stock = run_stock(vector, inputs)
    arrays = {
        "numbers_at_age": stock.numbers[:-1].sum(axis=1),
        "spawning_at_mode": _over_fish(stock.numbers * stock.spawning_output)[:-1],
    }
    for name, shares in predicted_lengths(stock, inputs).items():
        gear = inputs.gears[name]
        errors = gear.errors(vector)
        arrays[f"precisions:{name}"] = errors.precisions
        arrays[f"effective_sizes:{name}"] = errors.effective_sizes
        arrays[f"mean_length_sd:{name}"] = errors.mean_length_sd
        arrays[f"lengths:{name}"] = shares
        arrays[f"selectivity:{name}"] = gear.at_length(vector, inputs.midpoints)[gear.row_of_year]
    return arrays


def _yields(stock: Stock, inputs: Inputs) -> Array:
    """Each fleet's F at age, times the weight of the fish caught."""
    weighed = jnp.stack([stock.selected[gear].weight[:-1] for gear in inputs.fleets], axis=1)
    return stock.fleet_f[..., None, None] * weighed


def _over_fish(values: Array) -> Array:
    """The sum over sexes and ages."""
    return values.sum(axis=(-2, -1))
