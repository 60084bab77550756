"""From settings and data to the estimation problem. Peels mask years, so that shapes repeat."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from catchbook.inference.problem import Problem, RandomEffects
from catchbook.population.parts import floats
from catchbook.settings.tables import MortalityTable

from ..data.observed import Observed, carried
from ..equations import inputs as given
from ..equations.objective import derived_quantities, joint_terms, terms_at_mode
from ..settings.fleets import FISHERY
from ..settings.stock import Assumptions
from .columns import observations_of, positions_with_data
from .design import Design
from .parameters import NONE
from .starts import first_effects, first_states, other_breakpoints

_VARIANCE_ADDED = {"median": 0, "mean": -0.5, "mode": 1}
CURVES = ("beverton-holt", "ricker", "hockey-stick")


def problem_of(
    settings: Assumptions, observed: Observed, design: Design, last_rows: Mapping[str, int]
) -> Problem:
    """`last_rows` has each fleet's last fitted year, counted from the first of the data."""
    biology = _biology(settings, observed)
    states = first_states(observed, design, biology)
    observations = observations_of(settings, observed, design, last_rows)
    inputs = _inputs(settings, observed, design, biology, observations, states, last_rows[FISHERY])
    has_curve = settings.recruitment.model in CURVES
    effects = RandomEffects(
        terms=joint_terms,
        start=states,
        memory=max(settings.ages.first, 1) if has_curve else 1,
        derives_by_year=True,
        at_mode=terms_at_mode,
    )
    fixed_effects = design.effects.parameters(
        starts=first_effects(settings, observed, design, biology, states),
        fixed=settings.fixed,
        unseen=_without_data(design, inputs),
    )
    state_names = [f"log_n:{age}" for age in observed.ages]
    state_names += [f"log_f:{state.label}" for state in design.f_states]
    names = [f"{state}:{year}" for year in observed.years for state in state_names]
    problem = Problem.with_random_effects(fixed_effects, effects, names, derived_quantities, inputs)
    if settings.recruitment.model != "hockey-stick":
        return problem
    catch_years = last_rows[FISHERY] + 1
    restarts = partial(other_breakpoints, design.recruitment, settings.ages.first, catch_years)
    return replace(problem, restarts=restarts)


def biology_tables(settings: Assumptions, observed: Observed) -> dict[str, np.ndarray]:
    """As `Observed.biology`, with the M of these settings."""
    mortality = settings.natural_mortality
    if isinstance(mortality, MortalityTable):
        return observed.biology | {"mortality": mortality.factor * observed.biology["mortality"]}
    shape = observed.biology["maturity"].shape
    return observed.biology | {"mortality": np.broadcast_to(floats(mortality), shape)}


def _biology(settings: Assumptions, observed: Observed) -> given.Biology:
    tables = biology_tables(settings, observed).items()
    return given.Biology(**{name: carried(table[: observed.years.size]) for name, table in tables})


def _inputs(
    settings: Assumptions,
    observed: Observed,
    design: Design,
    biology: given.Biology,
    observations: given.Observations,
    states: np.ndarray,
    last_catch_row: int,
) -> given.Inputs:
    ages = np.array(observed.ages)
    has_data = observations.is_counted.any(axis=1)
    last_row = max(np.flatnonzero(has_data)[-1], last_catch_row)
    is_modelled = floats(np.arange(has_data.size) <= last_row)
    is_averaged = (ages >= settings.f_ages[0]) & (ages <= settings.f_ages[1])
    catchabilities = [fleet.q[-1] for fleet in design.fleets.values() if fleet.q[-1] != NONE]
    return given.Inputs(
        observations=observations,
        biology=biology,
        fishing=given.FishingProcess(
            structure=settings.fishing_process.correlation,
            state_to_age=floats([np.isin(ages, state.ages) for state in design.f_states]),
            sd=design.f_sd,
            correlation=design.f_correlation,
            intercept=design.f_intercept,
            tail_share=_f_tail_share(settings),
        ),
        numbers=_numbers_process(settings, design),
        fbar_weights=is_averaged / is_averaged.sum(),
        is_modelled=is_modelled,
        prior=given.StatePrior(
            mean=states, sd=np.ones((len(states), 1)), is_used=1 - is_modelled[:, None]
        ),
        profiled_q=np.array(next(iter(catchabilities), NONE)),
    )


def _numbers_process(settings: Assumptions, design: Design) -> given.NumbersProcess:
    process = settings.numbers_process
    variance_added = np.full(
        settings.ages.count, _VARIANCE_ADDED[process.survivors_predicted], float
    )
    variance_added[0] = _VARIANCE_ADDED[process.recruits_predicted]
    return given.NumbersProcess(
        recruitment_model=settings.recruitment.model,
        first_age=settings.ages.first,
        has_plus_group=settings.plus_group,
        recruitment=design.recruitment,
        sd=design.n_sd,
        variance_added=variance_added,
        tail_share=_tail_share(process.heavy_tails),
    )


def _f_tail_share(settings: Assumptions) -> np.ndarray | None:
    process = settings.fishing_process
    return None if process.correlation == "separable" else _tail_share(process.heavy_tails)


def _tail_share(share: float | list[float]) -> np.ndarray | None:
    return floats(share) if np.any(share) else None


def _without_data(design: Design, inputs: given.Inputs) -> set[int]:
    """The fixed effects that nothing depends on, as after a peel that takes all of their data."""
    used = [design.f_sd, design.f_correlation, design.f_intercept, design.n_sd]
    is_constant = inputs.numbers.recruitment_model == "constant"
    used.append(design.recruitment[inputs.is_modelled > 0] if is_constant else design.recruitment)
    used += positions_with_data(inputs.observations)
    return set(design.effects.positions.values()) - set(np.concatenate(used).tolist())
