"""The parts that a stock's settings call for, put together as one problem."""

from dataclasses import replace
from typing import Any

import numpy as np

from catchbook.inference.problem import Parameter, Problem
from catchbook.population import compositions, indices, indices_at_age, recruitment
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
from ..settings.fleets import FISHERY, STOCK, FisheryAssumptions, IndexAssumptions
from ..settings.stock import Assumptions, MortalityTable

# The search starts at a lightly fished stock, which can supply any year's catch.
_STARTING_F = 0.1


def length_at_age(settings: Assumptions, weight: np.ndarray) -> np.ndarray:
    relation = settings.length_weight
    return (weight / relation.a) ** (1 / relation.b) if relation else weight * np.nan


def natural_mortality(settings: Assumptions, observed: Observed) -> np.ndarray:
    if isinstance(given := settings.natural_mortality, MortalityTable):
        return given.factor * observed.biology["natural_mortality"]
    return np.broadcast_to(given, (observed.years.size, observed.ages.size))


def spawning_output(settings: Assumptions, observed: Observed) -> np.ndarray:
    weight = observed.weight(STOCK)
    ages = observed.ages
    maturity = observed.biology.get("maturity")
    if maturity is None:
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
    years = observed.years
    layout = Layout()
    span = Span(years, observed.ages, int(years[0]), int(years[fitted - 1]))
    # A series that runs a year past the catch stays a year ahead of it in every peel.
    ahead = replace(span, last=span.last + 1)

    def span_of(has_value: np.ndarray) -> Span:
        return ahead if observed.surveyed_after and has_value[-1] else span

    index_years = {name: np.isfinite(each.value) for name, each in observed.indices.items()}
    aged_years = {name: each.proportions.sum(axis=1) > 0 for name, each in observed.samples.items()}
    surveyed_after = any(
        span_of(has_value) is ahead and has_value[fitted]
        for has_value in (*index_years.values(), *aged_years.values())
    )
    surveyed = ahead if surveyed_after else span
    observed = observed.carried_past(fitted) if surveyed_after else observed
    yearly = natural_mortality(settings, observed)
    output = spawning_output(settings, observed)
    mortality = reference_mean(settings, yearly, fitted)
    first, last = settings.f_ages or observed.ages[[0, -1]]
    averaged = (observed.ages >= first) & (observed.ages <= last)
    timing = settings.spawning_timing
    before = settings.fishing_before_spawning
    starting = survivorship(np.exp(-mortality - _STARTING_F)) * caught_share(_STARTING_F, mortality)
    typical = observed.catch[:fitted].mean() / (observed.weight(FISHERY)[:fitted] @ starting).mean()
    unfished = survivorship(np.exp(-mortality))
    owners = {
        name: gear.selectivity if isinstance(gear.selectivity, str) else name
        for name, gear in settings.gears.items()
        if gear.selectivity
    }
    summed = {name: each for name, each in settings.indices.items() if not each.at_age}
    joint = settings.recruitment.variance_prior
    growth = settings.weight_model
    inputs = Inputs(
        fitted=floats(span.between()),
        surveyed_only=floats(surveyed.between() & ~span.between()),
        mortality=floats(yearly),
        reference_mortality=floats(mortality),
        mortality_log_sd=floats(settings.mortality_log_sd),
        weight=floats(observed.weight(STOCK)),
        spawning_output=floats(output),
        spawning_timing=floats(timing),
        fishing_timing=floats(timing if before is None else before),
        f_ages=floats(averaged / averaged.sum()),
        reference_output=floats(reference_mean(settings, output, fitted)),
        replayed=floats(years >= (settings.recruitment.first_year or years[0])),
        recruits=recruitment.design(settings.recruitment, surveyed, unfished, typical, layout),
        catches={
            n: _catch(n, each, observed, span, layout) for n, each in settings.fisheries.items()
        },
        curves=_curves(settings, observed, span, layout, lent),
        vulnerabilities={
            name: floats(
                proportion_at_age(
                    index.vulnerability, span.ages, length_at_age(settings, observed.weight(name))
                )
            )
            for name, index in summed.items()
            if not index.selectivity
        },
        indices={
            name: _index(name, each, observed, span_of(index_years[name]), layout)
            for name, each in summed.items()
        },
        indices_at_age={
            name: indices_at_age.design(
                *(name, observed.at_age[name], each.sigma, each.timing),
                each.plus_group or name in observed.open_ended,
                *(~np.isin(years, each.skip_years), span_of(index_years[name]), layout),
            )
            for name, each in settings.indices.items()
            if each.at_age
        },
        ages={
            name: compositions.design(
                given,
                observed.samples[name],
                observed.ageing_error,
                settings.indices[name].timing if name in settings.indices else None,
                span_of(aged_years[name]),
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
        mortality_score=layout.add_all(
            [Parameter("mortality_score", 0, 0.3)] * bool(settings.mortality_log_sd)
        ),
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


def _catch(
    name: str, fishery: FisheryAssumptions, observed: Observed, span: Span, layout: Layout
) -> Catch:
    catch = observed.catches[name]
    total = observed.catch
    used = (catch > 0) & span.between()
    start = np.log(
        _STARTING_F * np.where(catch > 0, catch / total[(total > 0) & span.between()].mean(), 1)
    )
    return Catch(
        floats(catch),
        floats(used),
        floats(observed.weight(name)),
        floats([fishery.sigma_by_year.get(year, fishery.sigma) for year in span.years.tolist()]),
        floats(fishery.f_sd or 1, bool(fishery.f_sd)),
        log_prior(fishery.mean_f_prior),
        layout.add_series("log_f" + f":{name}" * (name != FISHERY), span.years, start, 0.2, used),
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
        design = habits.QuirkyDesign(given, own, length)
        curves[name] = design.curve(name, layout, name in settings.fisheries)
    return curves
