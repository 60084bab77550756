"""The parts that a stock's settings call for, put together as one problem."""

from dataclasses import replace

import numpy as np
from jax import Array

from catchbook.inference.problem import Parameter, Problem
from catchbook.population import compositions, indices, indices_at_age, recruitment
from catchbook.population.densities import LognormalPrior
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
from ..originals import quirk_effects
from ..settings.fleets import FISHERY, STOCK, FisheryAssumptions, IndexAssumptions
from ..settings.stock import Assumptions, MortalityTable

# The search starts at a lightly fished stock, which can supply any year's catch.
_STARTING_F = 0.1


def length_at_age(settings: Assumptions, weight: np.ndarray) -> np.ndarray:
    relation = settings.length_weight
    return (weight / relation.a) ** (1 / relation.b) if relation else weight * np.nan


def natural_mortality(settings: Assumptions, observed: Observed) -> np.ndarray:
    if isinstance(mortality := settings.natural_mortality, MortalityTable):
        return mortality.factor * observed.biology["natural_mortality"]
    return np.broadcast_to(mortality, (observed.years.size, observed.ages.size))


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


class _Peel:
    """The years that a fit keeps. A series that runs a year past the catch stays a year ahead."""

    def __init__(self, observed: Observed, fitted: int) -> None:
        years = observed.years
        self.catch = Span(years, observed.ages, int(years[0]), int(years[fitted - 1]))
        ahead = replace(self.catch, last=self.catch.last + 1)
        has_index = {name: np.isfinite(series.value) for name, series in observed.indices.items()}
        has_ages = {
            name: ages.proportions.sum(axis=1) > 0 for name, ages in observed.samples.items()
        }

        def is_ahead(has_value: np.ndarray) -> bool:
            return bool(observed.surveyed_after and has_value[-1])

        self.indices = {
            name: ahead if is_ahead(has_index[name]) else self.catch for name in has_index
        }
        self.ages = {name: ahead if is_ahead(has_ages[name]) else self.catch for name in has_ages}
        self.is_surveyed_after = any(
            is_ahead(has_value) and has_value[fitted]
            for has_value in (*has_index.values(), *has_ages.values())
        )
        self.any_data = ahead if self.is_surveyed_after else self.catch


def problem_of(
    settings: Assumptions, observed: Observed, fitted: int, borrowed: np.ndarray | None = None
) -> Problem:
    """The problem on the first `fitted` years. `borrowed` fixes the fishery's selectivity."""
    years = observed.years
    kept = _Peel(observed, fitted)
    if kept.is_surveyed_after:
        observed = observed.carried_past(fitted)
    mortality = natural_mortality(settings, observed)
    reference_mortality = reference_mean(settings, mortality, fitted)
    output = spawning_output(settings, observed)
    youngest, oldest = settings.f_ages or observed.ages[[0, -1]]
    is_in_fbar = (observed.ages >= youngest) & (observed.ages <= oldest)
    fishing_timing = settings.fishing_before_spawning
    variance_prior = settings.recruitment.variance_prior
    mortality_scores = [Parameter("mortality_score", start=0, spread=0.3)]

    # Parameters take their places in the order in which the parts below are made.
    layout = Layout()
    inputs = Inputs(
        fitted=floats(kept.catch.between()),
        surveyed_only=floats(kept.any_data.between() & ~kept.catch.between()),
        mortality=floats(mortality),
        reference_mortality=floats(reference_mortality),
        mortality_log_sd=floats(settings.mortality_log_sd),
        weight=floats(observed.weight(STOCK)),
        spawning_output=floats(output),
        spawning_timing=floats(settings.spawning_timing),
        fishing_timing=floats(
            settings.spawning_timing if fishing_timing is None else fishing_timing
        ),
        f_ages=floats(is_in_fbar / is_in_fbar.sum()),
        reference_output=floats(reference_mean(settings, output, fitted)),
        replayed=floats(years >= (settings.recruitment.first_year or years[0])),
        recruits=recruitment.design(
            settings.recruitment,
            kept.any_data,
            unfished=survivorship(np.exp(-reference_mortality)),
            typical=_typical_recruitment(observed, reference_mortality, fitted),
            layout=layout,
        ),
        catches={
            name: _catch(name, fishery, observed, kept.catch, layout)
            for name, fishery in settings.fisheries.items()
        },
        curves=_curves(settings, observed, kept.catch, layout, borrowed),
        vulnerabilities=_vulnerabilities(settings, observed),
        indices={
            name: _index(name, index, observed, kept.indices[name], layout)
            for name, index in settings.indices.items()
            if not index.at_age
        },
        indices_at_age={
            name: _index_at_age(name, index, observed, kept.indices[name], layout)
            for name, index in settings.indices.items()
            if index.at_age
        },
        ages=_compositions(settings, observed, kept),
        weight_model=_weight_model(settings, observed, kept.catch, layout),
        constants=floats(1),
        offset=floats(0),
        sampling=floats(0),
        selectivity_of=tuple(
            (name, gear.selectivity if isinstance(gear.selectivity, str) else name)
            for name, gear in settings.gears.items()
            if gear.selectivity
        ),
        variance_index=variance_prior.index if variance_prior else None,
        mortality_score=layout.add_all(mortality_scores if settings.mortality_log_sd else []),
    )
    inputs = quirk_effects.applied(settings, inputs)
    return Problem(objective_terms, derived_quantities, stages(inputs), layout.space, stiff=True)


def _typical_recruitment(observed: Observed, mortality: np.ndarray, fitted: int) -> float:
    """The recruitment that would supply the mean catch at the starting F."""
    alive = survivorship(np.exp(-mortality - _STARTING_F))
    caught_per_recruit = alive * caught_share(_STARTING_F, mortality)
    yield_per_recruit = (observed.weight(FISHERY)[:fitted] @ caught_per_recruit).mean()
    return float(observed.catch[:fitted].mean() / yield_per_recruit)


def _vulnerabilities(settings: Assumptions, observed: Observed) -> dict[str, Array]:
    """Those of the indices whose selectivity is not estimated."""
    vulnerabilities = {}
    for name, index in settings.indices.items():
        if not (index.at_age or index.selectivity):
            length = length_at_age(settings, observed.weight(name))
            vulnerabilities[name] = floats(
                proportion_at_age(index.vulnerability, observed.ages, length)
            )
    return vulnerabilities


def _compositions(
    settings: Assumptions, observed: Observed, kept: _Peel
) -> dict[str, compositions.AgeCompositions]:
    return {
        name: compositions.design(
            composition,
            observed.samples[name],
            observed.ageing_error,
            timing=settings.indices[name].timing if name in settings.indices else None,
            span=kept.ages[name],
        )
        for name, composition in settings.compositions.items()
    }


def _weight_model(
    settings: Assumptions, observed: Observed, span: Span, layout: Layout
) -> weight_model.WeightModel | None:
    if not settings.weight_model:
        return None
    return weight_model.design(settings.weight_model, observed.weighings, span, layout)


def _index_at_age(
    name: str, index: IndexAssumptions, observed: Observed, span: Span, layout: Layout
) -> indices_at_age.IndexAtAge:
    return indices_at_age.design(
        name,
        observed.at_age[name],
        sigma=index.sigma,
        timing=index.timing,
        plus_group=index.plus_group or name in observed.open_ended,
        fitted=~np.isin(observed.years, index.skip_years),
        span=span,
        layout=layout,
    )


def stages(inputs: Inputs) -> tuple[Inputs, ...]:
    """Far from the data a robust likelihood is flat, so the multinomial leads the way there."""
    robust = {name: ages for name, ages in inputs.ages.items() if ages.robustness is not None}
    plain = {name: replace(ages, robustness=floats(0)) for name, ages in robust.items()}
    return (replace(inputs, ages=inputs.ages | plain), inputs) if robust else (inputs,)


def _index(
    name: str, index: IndexAssumptions, observed: Observed, span: Span, layout: Layout
) -> indices.Index:
    series = observed.indices[name]
    weights = np.where(np.isin(span.years, index.skip_years), 0, series.weight)
    series = replace(series, weight=quirk_effects.index_weights(index, weights))
    return indices.design(name, index, series, observed.weight(name), span, layout)


def _catch(
    name: str, fishery: FisheryAssumptions, observed: Observed, span: Span, layout: Layout
) -> Catch:
    catch = observed.catches[name]
    total = observed.catch
    used = (catch > 0) & span.between()
    mean_total = total[(total > 0) & span.between()].mean()
    start = np.log(_STARTING_F * np.where(catch > 0, catch / mean_total, 1))
    sigmas = [fishery.sigma_by_year.get(year, fishery.sigma) for year in span.years.tolist()]
    label = "log_f" if name == FISHERY else f"log_f:{name}"
    return Catch(
        observed=floats(catch),
        used=floats(used),
        weight=floats(observed.weight(name)),
        sigma=floats(sigmas),
        f_sd=floats(fishery.f_sd or 1),
        is_f_penalised=floats(bool(fishery.f_sd)),
        mean_f_prior=LognormalPrior.of(fishery.mean_f_prior),
        positions=layout.add_series(label, span.years, start, spread=0.2, free=used),
    )


def _curves(
    settings: Assumptions,
    observed: Observed,
    span: Span,
    layout: Layout,
    borrowed: np.ndarray | None,
) -> dict[str, Curve]:
    curves = {}
    for name, selectivity in settings.selectivities.items():
        if selectivity.is_borrowed:
            assert borrowed is not None
            curves[name] = fixed_curve(borrowed)
            continue
        fleet_span = replace(span, first=observed.first_year(name))
        length = length_at_age(settings, observed.weight(name))
        design = quirk_effects.QuirkyDesign(selectivity, fleet_span, length)
        curves[name] = design.curve(name, layout, scaled=name in settings.fisheries)
    return curves
