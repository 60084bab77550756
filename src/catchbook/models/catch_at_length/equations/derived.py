"""The quantities that follow from the parameters."""

from jax import Array

from catchbook.inference.delta import Scale
from catchbook.inference.engine import jnp
from catchbook.population.indices import IndexFit
from catchbook.population.integrated.derived import log_shortfall, stock_quantities
from catchbook.population.parts import take
from catchbook.population.stock_recruit import relative_recruitment

from .biology import Fish
from .objective import Inputs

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
_STOCK_SIZES = (
    *("spawning_biomass", "total_biomass", "depletion"),
    *("recruitment", "next_recruitment", "last_numbers"),
)
_FISHING_RATES = ("fishing_mortality", "exploitation")
_SHARES_LEFT_BY_FISHING = ("spr", "dynamic_depletion")


def derived_quantities(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """Those that get errors, or that projections need. Sexes and ages share the last axis."""
    population = inputs.population
    run = population.run(vector)
    stock = run.stock
    fish = run.fish
    replay = population.run(vector, fished=False).stock
    years = len(stock.history.fishing)
    r0, kappa, initial_exploitation = jnp.exp(take(vector, population.leading))
    shortfall = log_shortfall(stock)
    derived = stock_quantities(stock, replay, population.last, inputs.recent, r0, fish.mortality)
    derived |= {
        "r0": r0,
        "kappa": kappa,
        "steepness": relative_recruitment(population.curve, 0.2, kappa),
        "sigma_r": population.sigma_r,
        "initial_exploitation": initial_exploitation,
        "recruitment_deviation": take(vector, population.deviations)[-years - 1 : -1],
        "catch": (derived["removed_by_fleet"] * jnp.exp(shortfall)).sum(axis=1),
        "shortfall": shortfall,
        "mortality": fish.mortality.ravel(),
    }
    if surveys := inputs.surveys:
        fits = surveys.fits(vector, stock, fish)
        for name, *fit in zip(surveys.names, *fits, strict=True):
            derived |= IndexFit(*fit).as_derived(name)
    if inputs.log_model_error is not None:
        derived |= _with_model_error(derived, jnp.exp(vector[inputs.log_model_error]))
    return derived | _life_history(fish)


def _with_model_error(derived: dict[str, Array], factor: Array) -> dict[str, Array]:
    """If the stock is larger by this factor, the same catches are a smaller share of it."""
    return {
        **{name: derived[name] * factor for name in _STOCK_SIZES},
        **{name: derived[name] / factor for name in _FISHING_RATES},
        # The logs of these are nearly proportional to F.
        **{name: derived[name] ** (1 / factor) for name in _SHARES_LEFT_BY_FISHING},
    }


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
    population = inputs.population
    stock, fish, _ = population.run(vector)
    arrays = {
        "numbers_at_age": stock.history.numbers[:-1].sum(axis=1),
        "spawning_at_mode": stock.spawning[:-1],
    }
    ages = population.life_history.ages
    curves = population.gears.curves(vector, inputs.midpoints, ages, len(fish.mortality))
    arrays |= {name: each for name, each in curves._asdict().items() if each is not None}
    for name, kind in inputs.compositions.items():
        arrays[f"predicted:{name}"] = kind.predict(stock)
        errors = kind.samples.errors(vector)._asdict()
        arrays |= {f"{error}:{name}": values for error, values in errors.items()}
    for name, series in inputs.yearly_values.items():
        arrays[f"predicted:{name}"] = series.predict(stock)
        arrays[f"sd:{name}"] = series.values.sd(vector)
    return arrays
