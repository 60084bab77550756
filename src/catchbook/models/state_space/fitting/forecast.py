"""From a fit's draws to the stock that is forecast."""

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.future.recruitment import ResampledRecruitment
from catchbook.population.future.states import FutureStates, ProcessError, YearBiology, YearStates
from catchbook.settings.analyses import Projections

from ..equations.processes import f_correlation
from .assembly import biology_tables
from .model import Model

BIOLOGY_YEARS = 5
RECRUITMENT_YEARS = 10


def future(model: Model, design: Projections, derived: Arrays) -> FutureStates:
    """In the last year with a catch. The first of the draws is the mode."""
    inputs = model.inputs
    start = model.last_catch_row
    first_age = model.settings.ages.first
    states = {
        row - start: YearStates(
            derived["numbers_at_age"][:, row], derived["fishing_at_age"][:, row]
        )
        for row in range(start, model.last_row + 1)
    }
    held_selectivity = _held_selectivity(model, design, derived)
    n_sd = derived["n_sd"][0]
    recruited = _rows(model, design.recruitment_years, RECRUITMENT_YEARS, "recruitment_years")
    recent = slice(max(start - RECENT_YEARS + 1, 0), start + 1)
    return FutureStates(
        year=0,
        states=states.pop(0),
        estimated=states,
        biology=_biology(model, design),
        held_selectivity=held_selectivity,
        errors=ProcessError(
            n_mean=inputs.numbers.variance_added * n_sd**2,
            n_sd=n_sd,
            f_step_root=_f_step_root(model, derived).ravel() * (held_selectivity is None),
        ),
        recruitment=ResampledRecruitment.of(derived, recruited, first_age),
        earlier_spawning=derived["spawning_biomass"][
            :, np.arange(start - first_age, start).clip(0)
        ],
        fbar_weights=inputs.fbar_weights,
        has_plus_group=model.settings.plus_group,
        recent_catch=derived["removed_biomass"][:, recent].mean(axis=1),
        spr_target=float(model.settings.fit.spr_target),
    )


def _rows(model: Model, years: tuple[int, int] | None, usual_count: int, name: str) -> np.ndarray:
    """Those of the fitted years from a first to a last, or by default, of the latest."""
    fitted_years = model.observed.years[: model.last_row + 1]
    if years is None:
        return np.arange(fitted_years.size)[-usual_count:]
    rows = np.flatnonzero((fitted_years >= years[0]) & (fitted_years <= years[1]))
    if not rows.size:
        cause = f"these should overlap the model's years, {fitted_years[0]} to {fitted_years[-1]}"
        raise InputError(f"projections.{name}", "", cause)
    return rows


def _f_step_root(model: Model, derived: Arrays) -> np.ndarray:
    """At the mode. A separable F takes no random walk, so its forecast keeps the last year's."""
    process = model.inputs.fishing
    if process.structure == "separable":
        return np.zeros_like(process.state_to_age)
    correlation = f_correlation(process.structure, derived["f_correlation"][0, 0], process.sd.size)
    root = np.linalg.cholesky(correlation).T * derived["f_sd"][0]
    return np.asarray(root @ process.state_to_age)


def _held_selectivity(model: Model, design: Projections, derived: Arrays) -> np.ndarray | None:
    if design.selectivity_years == 1:
        return None
    rows = np.arange(model.last_catch_row + 1)[-design.selectivity_years :]
    fishing = derived["fishing_at_age"][:, rows]
    return np.asarray((fishing / (fishing @ model.inputs.fbar_weights)[..., None]).mean(axis=1))


def _biology(model: Model, design: Projections) -> dict[int, YearBiology]:
    """Each table's own values as far as it has them, and then its mean over the chosen years."""
    averaged = _rows(model, design.biology_years, BIOLOGY_YEARS, "biology_years")
    start = model.last_catch_row
    from_the_start = {}
    for name, values in biology_tables(model.settings, model.observed).items():
        table = pd.DataFrame(values)
        as_fitted = getattr(model.inputs.biology, name)
        mean = table.loc[averaged].mean().fillna(pd.Series(as_fitted[averaged[-1]]))
        from_the_start[name] = table.reindex(range(start, len(table) + 1)).fillna(mean).to_numpy()
    return {
        year: YearBiology(**dict(zip(from_the_start, rows, strict=True)))
        for year, rows in enumerate(zip(*from_the_start.values(), strict=True))
    }
