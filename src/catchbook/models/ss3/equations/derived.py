"""The quantities that follow from the parameters."""

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.integrated.derived import log_shortfall, stock_quantities

from .objective import Inputs, predict


def derived_quantities(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """Those that get errors, or that projections need."""
    population = inputs.population
    values = inputs.parameters.values(vector)
    run = population.run(values)
    replay = population.run(values, fished=False)
    january_r0 = run.curve.r0 * run.stock.history.numbers[0, :, 0].sum() / run.recruits[0]
    mortality = run.stock.biology.mortality[:-1]
    derived = stock_quantities(
        run.stock, replay.stock, population.last, inputs.recent, january_r0, mortality
    )
    fish = run.fish
    years, ages = len(run.recruits) - 1, fish.usual_mortality.shape[1]
    shortfall = log_shortfall(run.stock)
    derived |= {
        "r0": run.curve.r0,
        "january_r0": january_r0,
        "kappa": run.curve.kappa,
        "steepness": run.curve.relative(0.2),
        "sigma_r": population.recruits.sigma(values),
        "recruitment": run.recruits[:-1],
        "recruitment_deviation": values[population.recruits.deviation[ages - 1 :][:years]],
        "catch": (derived["removed_by_fleet"] * jnp.exp(shortfall)).sum(axis=1),
        "shortfall": shortfall,
        "mortality": derived["last_mortality"],
    }
    by_sex = {
        "natural_mortality": fish.usual_mortality[:, -1],
        "linf": fish.linf[:, 0],
        "k": fish.growth.k[:, 0],
    }
    for name, of_each_sex in by_sex.items():
        derived |= dict(zip((name, f"{name}:males"), of_each_sex, strict=False))
    if inputs.indices:
        prediction, derived["stated_q"] = inputs.indices.predict(values, population, run)
        derived["predicted_index"], derived["index_sd"] = prediction
    return derived


def details(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """The large arrays, which are reported for one vector only."""
    values = inputs.parameters.values(vector)
    run = inputs.population.run(values)
    predictions = predict(values, inputs, run)
    arrays = {
        "natural": inputs.parameters.natural(vector),
        "numbers_at_age": run.stock.history.numbers[:-1].sum(axis=1),
        "mean_length": run.fish.mean_length,
        "length_sd": run.fish.length_sd,
        **{name: curves for name, curves in run.curves._asdict().items() if curves is not None},
    }
    for term, prediction in predictions.single.items():
        arrays[f"expected:{term}"], arrays[f"sd:{term}"] = prediction
    for term, fish in predictions.fish.items():
        compositions = getattr(inputs, term).compositions
        arrays[f"expected:{term}"] = compositions.pooling.shares(fish)
        arrays[f"effective_sizes:{term}"] = compositions.effective_sizes(values)
    return arrays
