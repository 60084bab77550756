"""The catch-at-age model in a selectivity study: its trials, and what they are judged by."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from catchbook.errors import SettingError
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem
from catchbook.population.observations import AgeSamples, IndexSeries
from catchbook.population.stock_recruit import compensation
from catchbook.results.run import RunResult
from catchbook.settings.overrides import Tree

from ..data.observed import Observed
from ..equations.dynamics import Inputs
from ..equations.objective import DATA_KINDS
from ..equations.reference_points import equilibrium
from ..fitting import assembly
from ..fitting.estimation import assemble
from ..settings.fleets import FISHERY
from ..settings.stock import Assumptions
from . import simulator
from .settings import Scenario
from .simulator import History


def trials(
    scenario: Tree, estimator: str, generators: Sequence[Generator]
) -> tuple[list[Problem], Arrays]:
    """The stock's history is the same in every replicate; only the observations differ."""
    settings = Assumptions(**scenario["assumed"])
    history = true_history(scenario)
    fit = scenario["basis"].source_fit.summary
    truth = scenario["truth"]
    steepness = truth["steepness"] or fit["steepness"]
    true = {
        "r0": np.array(truth["r0"] or fit["r0"]),
        "kappa": np.array(compensation(settings.recruitment.steepness_curve, steepness)),
        "spawning_biomass": history.spawning,
        f"selectivity:{FISHERY}": history.selectivity,
    }
    repeated = {name: np.stack([value] * len(generators)) for name, value in true.items()}
    return peeled(scenario, estimator, generators, 0), _judged(settings, scenario, repeated)


def peeled(
    scenario: Tree, estimator: str, generators: Sequence[Generator], peel: int
) -> list[Problem]:
    settings = Assumptions(**scenario["runs"][estimator])
    history = true_history(scenario)
    real = Observed.of(scenario["basis"])
    observed = (_observe(scenario, real, history, random) for random in generators)
    return [assemble(settings, data, peel).problem for data in observed]


def outcomes(scenario: Tree, estimator: str, derived: Arrays) -> Arrays:
    return _judged(Assumptions(**scenario["runs"][estimator]), scenario, derived)


def is_data(term: str) -> bool:
    return term.partition(":")[0] in DATA_KINDS


def misfits(problem: Problem, derived: Arrays) -> dict[str, float]:
    """The root mean square of one fit's recruitment deviations and residuals, on the log scale."""
    inputs: Inputs = problem.inputs
    ((name, index),) = inputs.indices.items()
    deviations = derived["recruitment_deviation"][np.asarray(inputs.recruits.informing) > 0]
    residuals = np.log(index.observed / derived[f"predicted_index:{name}"])[index.fitted]
    variances = {"rmse_recruitment": np.mean(deviations**2), "rmse_index": np.mean(residuals**2)}
    for role, fleet in (("fishery", FISHERY), ("survey", name)):
        predicted = derived[f"proportions:{fleet}"]
        variances[f"rmse_{role}_ages"] = inputs.ages[fleet].logistic_variance(predicted)[0]
    return {key: float(np.sqrt(variance)) for key, variance in variances.items()}


def true_history(scenario: Tree) -> History:
    """The operating model: the real catch, taken from the fitted recruits by a true curve."""
    settings = Assumptions(**scenario["assumed"])
    design = Scenario(**scenario["design"])
    real = Observed.of(scenario["basis"])
    truth = scenario["truth"]
    fit: RunResult = scenario["basis"].source_fit
    if not fit.summary["converged"]:
        raise SettingError("stock", "its base run did not converge, so it cannot be the truth")
    numbers = fit.matrix("numbers_at_age", "age").to_numpy()
    logs = fit.parameters.set_index("parameter")["value"]

    def to_true(level: str) -> float:
        """The factor that takes the fitted level to the study's, if it sets one."""
        return truth[level] / np.exp(logs[f"log_{level}"]) if truth[level] else 1

    recruits = numbers[:, 0] * to_true("recruitment_level")
    initial = numbers[0, 1:] * to_true("initial_level")
    weight = real.weight(FISHERY)
    block = np.searchsorted(design.blocks, real.years, side="right")[:, None]
    length = assembly.length_at_age(settings, weight)
    length50 = np.array(design.length50)[block]
    scale = np.array(design.scale)[block]
    logistic = expit((length - length50) / scale)
    mortality = assembly.natural_mortality(settings, real)[0]
    output = assembly.spawning_output(settings, real)
    return simulator.fish(
        simulator.Schedule(mortality, output, settings.spawning_timing, weight, real.catch),
        initial,
        lambda earlier: recruits[len(earlier)],
        lambda year, alive: logistic[year] * (alive * weight[year]) ** design.targeting,
    )


def _observe(scenario: Tree, real: Observed, history: History, random: Generator) -> Observed:
    """An index and both fleets' ages in every year, taken as the stock's settings suppose."""
    settings = Assumptions(**scenario["assumed"])
    truth = scenario["truth"]
    ((name, index),) = settings.indices.items()
    survey_selectivity = expit((real.ages - truth["survey_age50"]) / truth["survey_scale"])
    per_fish = real.weight(name) if index.measures == "biomass" else 1
    available = (history.present(index.timing) * survey_selectivity * per_fish).sum(axis=1)
    values = simulator.with_lognormal_error(available, truth["index_error"], random)
    survey_timing = None if settings.compositions[name].quirks.as_catch else index.timing
    aged = {
        FISHERY: history.present(None) * history.selectivity,
        name: history.present(survey_timing) * survey_selectivity,
    }
    not_stated = np.full_like(values, np.nan)  # neither sample sizes nor CVs
    samples = {}
    for fleet, fish in aged.items():
        first = real.samples[fleet].ages[0]
        shares = simulator.with_logistic_error(
            fish * (real.ages >= first), truth["age_error"], random
        )
        samples[fleet] = AgeSamples(shares, not_stated, (first, int(real.ages[-1])))
    series = IndexSeries(values, not_stated, np.ones_like(values))
    return replace(real, indices={name: series}, samples=samples, ageing_error=None)


def _judged(settings: Assumptions, scenario: Tree, values: Arrays) -> Arrays:
    """The quantities whose errors are reported, for a batch of true or of fitted stocks."""
    real = Observed.of(scenario["basis"])
    inputs = assembly.problem_of(settings, real, real.years.size).inputs
    stock = equilibrium(settings, inputs, values)
    points = stock.msy()
    return {
        "r0": values["r0"],
        "unfished_spawning_biomass": stock.unfished,
        "spawning_biomass": values["spawning_biomass"][:, -1],
        **{name: points[name] for name in ("f_msy", "msy", "b_msy")},
        "selectivity": values[f"selectivity:{FISHERY}"],
    }
