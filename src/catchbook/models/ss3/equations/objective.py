"""The parts of the negative log posterior."""

from typing import NamedTuple

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.weighting import Weighting

from .biology import AgeingErrors
from .dynamics import Population, Run
from .observations import Ages, Discards, Indices, Lengths, MeanSizes, Prediction, SizesAtAge
from .parameters import BARRIER, SOFT_BOUND, ParameterTable


class Catches(NamedTuple):
    observed: AnyArray
    se: AnyArray
    weight: AnyArray

    def misfit(self, expected: Array) -> Array:
        """A tenth of the catch is added to both, so that a shortfall's penalty stays finite."""
        has_catch = self.observed > 0
        observed = jnp.where(has_catch, self.observed, 1)
        residuals = jnp.log(1.1 * observed / (expected + 0.1 * observed)) / self.se
        return (has_catch * self.weight * residuals**2).sum() / 2


class Inputs(NamedTuple):
    """Everything but the parameters. A peel takes the weight off years, and keeps every shape."""

    parameters: ParameterTable
    population: Population
    catches: Catches
    equilibrium_catches: Catches
    ageing_errors: AgeingErrors
    indices: Indices | None
    discards: Discards | None
    mean_sizes: MeanSizes | None
    sizes_at_age: SizesAtAge | None
    lengths: Lengths | None
    ages: Ages | None
    weightings: dict[str, Weighting]
    """By the names of the terms."""
    floated: tuple[AnyArray, AnyArray]
    """The position of each floated q's parameter, and an observation that has that q."""
    weights: dict[str, AnyArray]
    recent: AnyArray
    """The last years with a catch, latest last."""

    @property
    def single_values(self) -> dict[str, Indices | Discards | MeanSizes | SizesAtAge]:
        """The kinds of observation that are one number each, by the names of their terms."""
        kinds: dict[str, Indices | Discards | MeanSizes | SizesAtAge | None] = {
            "index": self.indices,
            "discards": self.discards,
            "mean_sizes": self.mean_sizes,
            "sizes_at_age": self.sizes_at_age,
        }
        return {term: kind for term, kind in kinds.items() if kind}


class Predictions(NamedTuple):
    single: dict[str, Prediction]
    """Of the observations that are one number each."""
    fish: dict[str, Array]
    """Of the samples of lengths and of ages."""
    q: Array


def predict(values: Array, inputs: Inputs, run: Run) -> Predictions:
    midpoints = inputs.population.life_history.midpoints
    ageing_errors = inputs.ageing_errors.at(values)
    single = {}
    fish = {}
    q = jnp.zeros(0)
    if inputs.indices:
        single["index"], q = inputs.indices.predict(values, inputs.population, run)
    if inputs.discards:
        single["discards"] = inputs.discards.predict(run)
    if inputs.mean_sizes:
        single["mean_sizes"] = inputs.mean_sizes.predict(run, midpoints)
    if inputs.sizes_at_age:
        single["sizes_at_age"] = inputs.sizes_at_age.predict(run, ageing_errors, midpoints)
    if inputs.lengths:
        fish["lengths"] = inputs.lengths.expected(run)
    if inputs.ages:
        fish["ages"] = inputs.ages.samples.expected(run.stock, ageing_errors)
    return Predictions(single, fish, q)


def objective_terms(vector: Array, inputs: Inputs) -> dict[str, Array]:
    table = inputs.parameters
    weights = inputs.weights
    values = table.values(vector)
    run = inputs.population.run(values)
    predictions = predict(values, inputs, run)

    misfits = {
        term: inputs.single_values[term].errors.misfits(*prediction, weights["log_sds"])
        for term, prediction in predictions.single.items()
    }
    for term, fish in predictions.fish.items():
        misfits[term] = getattr(inputs, term).compositions.misfits(values, fish)
    terms: dict[str, Array] = {}
    for term, its_misfits in misfits.items():
        terms |= inputs.weightings[term].terms(term, its_misfits)

    recruits = inputs.population.recruits
    main, late = recruits.penalties(values, weights["log_sds"], weights["is_sampled"])
    mortality = run.fish.usual_mortality[0]
    positions, observations = inputs.floated
    natural = table.natural(vector).at[positions].set(predictions.q[observations])
    from_the_middle = table.from_the_middle(vector)
    return terms | {
        "catch": inputs.catches.misfit(run.stock.history.taken),
        "equilibrium_catch": inputs.equilibrium_catches.misfit(run.equilibrium_catch),
        "recruitment": weights["recruitment"] * main,
        "late_recruitment": late,
        "regime": weights["regime"]
        * recruits.regime_penalty(values, mortality[mortality.size // 2]),
        "priors": weights["priors"] * table.prior_penalty(natural),
        "deviations": weights["deviations"] * table.deviation_penalty(vector),
        "soft_bounds": SOFT_BOUND * from_the_middle @ table.has_soft_bounds,
        # To sample, this term also turns the flat priors between the bounds into their logits'.
        "barrier": (BARRIER + weights["is_sampled"]) * from_the_middle.sum(),
    }
