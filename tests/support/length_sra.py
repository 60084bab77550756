"""Length-SRA set up directly on simulated arrays."""

from dataclasses import replace

import numpy as np

from catchbook.analyses.fitted import Fitted
from catchbook.analyses.fitting import fit
from catchbook.model_parts.lengths.life_history import length_at_age
from catchbook.model_parts.lengths.settings import Simulation
from catchbook.model_parts.lengths.simulator import simulate
from catchbook.models.length_sra.fitting.estimation import assemble
from catchbook.models.length_sra.settings.stock import Assumptions
from catchbook.population.growth import length_given_age
from catchbook.settings.overrides import merged
from support.stocks import BIOLOGY, DESIGN, EDGES


def simulated(overrides=None, growth=None, deviations=None, **design):
    settings = Assumptions(**merged(BIOLOGY, overrides or {}))
    design = Simulation(**{**DESIGN, **design})
    return settings, *simulate(
        settings, design, EDGES, np.random.default_rng(1), growth, deviations
    )


def assess(settings, observed, peel=0):
    years = observed.catch.years[: 1 if observed.growth_by_year is None else None]
    key = length_given_age(*length_at_age(settings, years, observed.growth_by_year), EDGES)
    return assemble(settings, observed, key, peel)


def fitted_to(settings, observed):
    def set_up(tree, peel):
        return assess(Assumptions(**tree), observed, peel)

    tree = settings.model_dump(mode="json")
    return Fitted(tree, set_up, fit(set_up(tree, 0), seed=1), seed=1)


def without_last_years(observed, count):
    catch = observed.catch
    return replace(
        observed,
        catch=replace(catch, years=catch.years[:-count], numbers=catch.numbers[:-count]),
        index=observed.index[:, :-count],
        index_cv=observed.index_cv[:, :-count],
    )
