"""The model's inputs and parameters, from a stock's settings and data."""

from typing import NamedTuple

import numpy as np

from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.population.integrated.cohorts import Fleets
from catchbook.population.integrated.derived import Outlook, recent_years
from catchbook.population.integrated.selection import NUMBERS, WEIGHT
from catchbook.population.parts import floats

from ..data.observed import Observed
from ..equations.derived import derived_quantities
from ..equations.dynamics import Population
from ..equations.objective import Catches, Inputs, objective_terms
from ..settings.stock import Assumptions
from .life_history import life_history, recruits
from .observations import Observations
from .registry import Registry

_EXACT_SE = 0.01  # a catch as well known as this is not worth a parameter
_CATCH_PHASE = 2


class Assembled(NamedTuple):
    problem: Problem
    registry: Registry
    curves: dict[str, np.ndarray]
    """The number of each fleet's curve in each year."""
    outlook: Outlook


def assemble(settings: Assumptions, observed: Observed, peel: int = 0) -> Assembled:
    years = observed.years.tolist()
    last = len(years) - 1 - peel
    registry = Registry(observed.environment, years[last])
    its_life_history = life_history(settings, observed, registry)
    its_recruits = recruits(settings, observed, registry)
    observations = Observations(settings, observed, registry)
    curves = {
        name: np.array([observations.curves.number(name, year) for year in years])
        for name in settings.fleets
    }
    names = observed.fishing_fleets
    stated = [settings.fleets[name].catch for name in names]
    catch = observed.catch("catch")
    fleets = Fleets(
        catch=catch,
        measure=np.tile(
            [WEIGHT if its and its.unit == "t" else NUMBERS for its in stated], (len(years), 1)
        ),
        view=np.array([[observations.view(name, year) for name in names] for year in years]),
    )
    is_fitted = np.arange(len(years))[:, None] <= last
    catches = Catches(
        catch, observed.catch("se"), is_fitted * floats([its and its.weight for its in stated])
    )
    catch_errors = _catch_errors(settings, observed, registry)
    initial_f, equilibrium_catches = _equilibrium(settings, names, registry)
    indices = observations.indices()
    discards = observations.discards()
    mean_sizes = observations.mean_sizes()
    sizes_at_age = observations.sizes_at_age()
    lengths = observations.lengths()
    ages = observations.ages()
    population = Population(
        life_history=its_life_history,
        selectivities=observations.curves.finished(),
        views=observations.views.finished(),
        recruits=its_recruits,
        fleets=fleets,
        catch_errors=catch_errors,
        initial_f=initial_f,
        largest_rate=floats(settings.fishing.largest),
        given_f=np.zeros_like(catch),
        last=np.array(last),
        method=settings.fishing.method,
    )
    space = Space(tuple(entry.parameter for entry in registry.entries))
    weights = settings.weights.model_dump(exclude={"soft_bounds"}) | {"is_sampled": 0}
    recent = recent_years(catch[: last + 1])
    floated = observations.floated
    inputs = Inputs(
        parameters=registry.table(),
        population=population,
        catches=catches,
        equilibrium_catches=equilibrium_catches,
        ageing_errors=observations.ageing_errors(),
        indices=indices,
        discards=discards,
        mean_sizes=mean_sizes,
        sizes_at_age=sizes_at_age,
        lengths=lengths,
        ages=ages,
        weightings=observations.weightings,
        floated=(np.array(list(floated), int), np.array(list(floated.values()), int)),
        weights={name: floats(weight) for name, weight in weights.items()},
        recent=recent,
    )
    problem = Problem(objective_terms, derived_quantities, (inputs,), space, stiff=True)
    curve = "ricker" if settings.recruitment.curve == "ricker" else "beverton-holt"
    return Assembled(problem, registry, curves, Outlook(curve, 0, observed.sexes, last, recent))


def _catch_errors(settings: Assumptions, observed: Observed, registry: Registry) -> np.ndarray:
    """Estimating F is the same as estimating the catch that it takes, which is better scaled."""
    se = observed.catch("se")
    cells = np.full(se.shape, registry.constant(0))
    is_uncertain = (observed.catch("catch") > 0) & (se > _EXACT_SE)
    for row, column in np.argwhere(is_uncertain).tolist():
        name = observed.fishing_fleets[column]
        year = observed.years[row]
        if (catch := settings.fleets[name].catch) and catch.has_error:
            is_free = bool(year <= registry.last_year and catch.weight)
            parameter = Parameter(f"catch_error:{name}:{year}", 0, se[row, column], is_free)
            cells[row, column] = registry.unbounded(parameter, _CATCH_PHASE)
    return cells


def _equilibrium(
    settings: Assumptions, names: list[str], registry: Registry
) -> tuple[np.ndarray, Catches]:
    """The cells of each fleet's F before the first year, and its catch then."""
    cells = []
    rows = []
    for name in names:
        if earlier := settings.fleets[name].equilibrium:
            cells.append(registry.steady(f"fleets.{name}.equilibrium.f", earlier.f))
            rows.append((earlier.catch, earlier.se, earlier.weight))
        else:
            cells.append(registry.constant(0))
            rows.append((0, 1, 0))
    return np.array(cells), Catches(*floats(rows).T)
