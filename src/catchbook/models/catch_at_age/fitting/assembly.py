"""The parts that a stock's settings call for, put together as one problem."""

from dataclasses import replace
from typing import Any

import numpy as np

from catchbook.inference.problem import Problem
from catchbook.population import compositions, indices, recruitment
from catchbook.population.densities import log_prior
from catchbook.population.dynamics import caught_share, survivorship
from catchbook.population.growth import proportion_at_age
from catchbook.population.parts import Layout, Span, floats
from catchbook.population.selectivity import Curve
from catchbook.population.selectivity_design import fixed_curve

from ..data.observed import Observed
from ..equations import weight_model
from ..equations.derived import derived_quantities
from ..equations.dynamics import Catch, Inputs
from ..equations.objective import objective_terms
from ..originals import habits
from ..settings.fleets import FISHERY, STOCK, IndexAssumptions
from ..settings.stock import Assumptions

# The search starts at a lightly fished stock, which can supply any year's catch.
_STARTING_F = 0.1


def length_at_age(settings: Assumptions, weight: np.ndarray) -> np.ndarray:
    relation = settings.length_weight
    return (weight / relation.a) ** (1 / relation.b) if relation else weight * np.nan


def natural_mortality(settings: Assumptions) -> np.ndarray:
    return np.broadcast_to(settings.natural_mortality, settings.ages.count)


def spawning_output(settings: Assumptions, observed: Observed) -> np.ndarray:
    weight, ages = observed.weight(STOCK), observed.ages
    maturity = proportion_at_age(settings.maturity, ages, length_at_age(settings, weight))
    return np.asarray(settings.female_share * maturity * weight * (ages > 0))


def reference_mean(settings: Assumptions, by_year: np.ndarray, fitted: int) -> np.ndarray:
    """The mean over the years whose weights the reference points use."""
    return np.asarray(
        by_year[:fitted][-(settings.reference_points.weight_years or 0) :].mean(axis=0)
    )


def problem_of(
    settings: Assumptions, observed: Observed, fitted: int, lent: np.ndarray | None = None
) -> Problem:
    """The problem on the first `fitted` years. `lent` is the fishery's selectivity, if fixed."""
    years, layout = observed.years, Layout()
    span = Span(years, observed.ages, int(years[0]), int(years[fitted - 1]))
    mortality, output = natural_mortality(settings), spawning_output(settings, observed)
    starting = survivorship(np.exp(-mortality - _STARTING_F)) * caught_share(_STARTING_F, mortality)
    typical = observed.catch[:fitted].mean() / (observed.weight(FISHERY)[:fitted] @ starting).mean()
    unfished = survivorship(np.exp(-mortality))
    owners = {FISHERY: FISHERY} | {
        name: index.selectivity if isinstance(index.selectivity, str) else name
        for name, index in settings.indices.items()
        if index.selectivity
    }
    joint, growth = settings.recruitment.variance_prior, settings.weight_model
    inputs = Inputs(
        mortality=floats(mortality),
        weight=floats(observed.weight(STOCK)),
        spawning_output=floats(output),
        spawning_timing=floats(settings.spawning_timing),
        reference_output=floats(reference_mean(settings, output, fitted)),
        replayed=floats(years >= (settings.recruitment.first_year or years[0])),
        recruits=recruitment.design(settings.recruitment, span, unfished, typical, layout),
        catch=_catch(settings, observed, span, layout),
        curves=_curves(settings, observed, span, layout, lent),
        vulnerabilities={
            name: floats(
                proportion_at_age(
                    index.vulnerability, span.ages, length_at_age(settings, observed.weight(name))
                )
            )
            for name, index in settings.indices.items()
            if not index.selectivity
        },
        indices={
            n: _index(n, each, observed, span, layout) for n, each in settings.indices.items()
        },
        ages={
            name: compositions.design(
                given,
                observed.samples[name],
                observed.ageing_error,
                None if name == FISHERY else settings.indices[name].timing,
                span,
            )
            for name, given in settings.compositions.items()
        },
        weight_model=weight_model.design(growth, observed.weighings, span, layout)
        if growth
        else None,
        constants=floats(1),
        offset=floats(0),
        sampling=floats(0),
        selectivity_of=tuple(owners.items()),
        variance_index=joint.index if joint else None,
    )
    inputs = habits.applied(settings, inputs)
    return Problem(objective_terms, derived_quantities, stages(inputs), layout.space, stiff=True)


def stages(inputs: Inputs) -> tuple[Inputs, ...]:
    """Far from the data a robust likelihood is flat, so the multinomial leads the way there."""
    robust = {name: ages for name, ages in inputs.ages.items() if ages.robustness is not None}
    plain = {name: replace(ages, robustness=floats(0)) for name, ages in robust.items()}
    return (replace(inputs, ages=inputs.ages | plain), inputs) if robust else (inputs,)


def _index(
    name: str, given: IndexAssumptions, observed: Observed, span: Span, layout: Layout
) -> Any:
    series = observed.indices[name]
    weights = np.where(np.isin(span.years, given.skip_years), 0, series.weight)
    series = replace(series, weight=habits.index_weights(given, weights))
    return indices.design(name, given, series, observed.weight(name), span, layout)


def _catch(settings: Assumptions, observed: Observed, span: Span, layout: Layout) -> Catch:
    catch, fishery = observed.catch, settings.fishery
    used = (catch > 0) & span.between()
    start = np.log(_STARTING_F * np.where(catch > 0, catch / catch[used].mean(), 1))
    return Catch(
        floats(catch),
        floats(used),
        floats(observed.weight(FISHERY)),
        floats(fishery.sigma),
        floats(fishery.f_sd or 1, bool(fishery.f_sd)),
        log_prior(fishery.mean_f_prior),
        layout.add_series("log_f", span.years, start, 0.2, used),
    )


def _curves(
    settings: Assumptions, observed: Observed, span: Span, layout: Layout, lent: np.ndarray | None
) -> dict[str, Curve]:
    curves = {}
    for name, given in settings.selectivities.items():
        if given.is_lent:
            assert lent is not None
            curves[name] = fixed_curve(lent)
            continue
        own = replace(span, first=observed.first_year(name))
        length = length_at_age(settings, observed.weight(name))
        curves[name] = habits.QuirkyDesign(given, own, length).curve(name, layout, name == FISHERY)
    return curves
