"""Length-SRA in a simulation study: its trials, and the quantities that are judged."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from catchbook.data.lengths.binning import fixed_edges
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem
from catchbook.model_parts.lengths.life_history import length_at_age, life_history
from catchbook.model_parts.lengths.settings import Simulation
from catchbook.model_parts.lengths.simulator import simulate
from catchbook.population.growth import length_given_age
from catchbook.population.pulse_fishing import PulseEquilibrium, normalised, yearly_targets
from catchbook.settings.overrides import Tree, with_value
from catchbook.settings.tables import Bins

from ..fitting.estimation import assemble
from ..settings.stock import Assumptions

_ONE_YEAR = np.array([0])


def trials(
    scenario: Tree, estimator: str, generators: Sequence[Generator]
) -> tuple[list[Problem], Arrays]:
    truth = Assumptions(**scenario["truth"])
    design = Simulation(**scenario["design"])
    assumed = Assumptions(**with_value(scenario["assumed"], ("fit", "estimator"), estimator))
    edges = fixed_edges(Bins(**scenario["bins"]))
    key = length_given_age(*length_at_age(assumed, _ONE_YEAR, None), edges)
    data, stocks = zip(
        *(simulate(truth, design, edges, random) for random in generators), strict=True
    )
    true = {name: np.array([getattr(stock, name) for stock in stocks]) for name in vars(stocks[0])}
    problems = [assemble(assumed, observed, key).problem for observed in data]
    # The true targets use the last year's selectivity alone; estimates average two years.
    return problems, _judged(truth, true, selectivity_years=1)


def outcomes(scenario: Tree, estimator: str, derived: Arrays) -> Arrays:
    return _judged(Assumptions(**scenario["assumed"]), derived, selectivity_years=2)


def _judged(settings: Assumptions, values: Arrays, selectivity_years: int) -> Arrays:
    biology = life_history(settings, _ONE_YEAR)
    stock = PulseEquilibrium(
        settings.recruitment.curve,
        values["r0"][:, None],
        values["kappa"][:, None],
        biology.unfished_per_recruit,
        biology.survival,
        biology.weight,
        biology.spawning_output,
    )
    exploitation = values["exploitation_at_age"]
    targets = yearly_targets(stock, exploitation[:, -selectivity_years:], settings.fit.spr_target)
    return {
        "r0": values["r0"],
        "kappa": values["kappa"],
        "depletion": values["depletion"][:, -1],
        "q": values["q"][:, 0],
        **{name: yearly[:, -1] for name, yearly in targets.items()},
        "selectivity": normalised(exploitation, np.mean),
    }
