"""A catch-curve optimum as result tables."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.inference.batch import evaluated
from catchbook.inference.delta import Arrays, estimate_rows, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.results.run import RunResult
from catchbook.wording import listed, number

from ..data.samples import Samples
from ..equations.grid import model_grid
from ..equations.objective import LEADING, Inputs, derived_quantities
from ..equations.reference_points import Fishery
from ..equations.survival import NODES, masses_at, numbers_at_length, quadrature
from ..settings.stock import Assumptions

_NEAR_LINF = 0.85
_F_OVER_M = (0.05, 5)
_QUADRATURE_ERROR = 1e-5
_INFORMATIVE_COUNT = 0.5


def reference_points(settings: Assumptions, inputs: Inputs, values: Arrays) -> dict[str, float]:
    direction = np.array([gear.direction for gear in settings.gears.values()])
    return Fishery(inputs, values, direction).reference_points()


def quadrature_error(
    settings: Assumptions, samples: Samples, inputs: Inputs, values: Arrays
) -> float:
    """How far N moves under three times the nodes, and how much of the gamma the rule misses."""
    total = values["mk"] * inputs.mortality_pattern + values["fk"] @ values["selectivity"]
    rules = inputs.rule, quadrature(model_grid(settings, samples).edges, settings, 3 * NODES)
    masses = [masses_at(rule, values) for rule in rules]
    usual, finer = (numbers_at_length(*pair, total) for pair in zip(rules, masses, strict=True))
    return float(max(abs(usual - finer).max() / finer.max(), abs(masses[0].sum() - 1)))


def report(settings: Assumptions, samples: Samples, inputs: Inputs, optimum: Optimum) -> RunResult:
    values = optimum.derived
    estimates = _estimates(settings, samples, inputs, optimum)
    points = reference_points(settings, inputs, values)
    error = quadrature_error(settings, samples, inputs, values)
    overall = estimates[estimates["index"] == ""].set_index("quantity")["value"]
    summary = {
        "objective": sum(optimum.terms.values()),
        **overall.to_dict(),
        **points,
        "maturity_lengths": settings.maturity_lengths,
        "quadrature_error": error,
        "status_quantity": "spr",
        "headline": ["spr", "f_over_m"],
        "units": settings.units.model_dump(),
        "model_warnings": _warnings(settings, values, error),
    }
    observations = _observations(samples, inputs, optimum)
    shapes = values["selectivity"] / values["selectivity"].max(axis=1, keepdims=True)
    shapes = model_grid(settings, samples).at(samples.midpoints, shapes)
    curves = observations[["gear", "length"]].drop_duplicates().set_axis(["index", "x"], axis=1)
    curves = curves.assign(quantity="selectivity", y=shapes.ravel())
    is_sampled = np.repeat(np.ravel(inputs.sample_sizes) > 0, samples.midpoints.size)
    return RunResult(
        summary,
        estimates,
        observations=observations[is_sampled],
        curves=curves[["quantity", "index", "x", "y"]],
    )


def _observations(samples: Samples, inputs: Inputs, optimum: Optimum) -> pd.DataFrame:
    """Each bin's count, beside what the fit and the priors' centres expect of it."""
    expected = optimum.derived["expected"]
    at_prior = evaluated(derived_quantities, inputs, np.zeros_like(optimum.vector))
    table = samples.cells().assign(
        observed=np.ravel(inputs.counts),
        predicted=expected.ravel(),
        sigma=np.sqrt(expected + expected**2 / optimum.derived["dispersion"]).ravel(),
        prior_predicted=at_prior["expected"].ravel(),
    )
    # In the long empty tails a residual is a certain zero, and would swamp every test.
    is_informative = table["predicted"] > _INFORMATIVE_COUNT
    table["residual"] = (table["observed"] - table["predicted"]).where(is_informative)
    has_periods = len(samples.periods) > 1
    table.insert(
        0, "index", table["gear"] + ", " + table["period"] if has_periods else table["gear"]
    )
    return table


class _Cell(NamedTuple):
    """A row of the estimates, and its place in the derived quantities."""

    quantity: str
    label: str
    derived: str
    position: tuple[int, ...]


def _reported_cells(settings: Assumptions, samples: Samples, inputs: Inputs) -> Iterator[_Cell]:
    for name in LEADING:
        yield _Cell(name, "", name, ())
    periods = samples.periods if len(samples.periods) > 1 else []
    for name in ("spr", "ypr", "f_over_m", "exploitable_ratio"):
        yield _Cell(name, "", name, (-1,))
        yield from (_Cell(name, period, name, (row,)) for row, period in enumerate(periods))
    for gear in np.flatnonzero(np.asarray(inputs.shares)[-1]).tolist():
        for name in ("fk", "catch_share"):
            yield _Cell(name, samples.gears[gear], name, (-1, gear))
        for name in ("gear_ypr", "spr_without", "ypr_without"):
            yield _Cell(name, samples.gears[gear], name, (gear,))
    yield from _selectivity_cells(settings)


def _selectivity_cells(settings: Assumptions) -> Iterator[_Cell]:
    for row, (name, component) in enumerate(settings.pool.items()):
        quantities = ("location", "steepness_left", "steepness_right")[: len(component.parameters)]
        for column, quantity in enumerate(quantities):
            yield _Cell(quantity, name, "components", (row, column))
    for row, (gear, mixture) in enumerate(settings.mixtures.items()):
        _, *extras = mixture
        for name in extras:
            column = list(settings.pool).index(name)
            yield _Cell("mixture_weight", f"{gear}, {name}", "mixing", (row, column))


def _estimates(
    settings: Assumptions, samples: Samples, inputs: Inputs, optimum: Optimum
) -> pd.DataFrame:
    units = settings.units
    unit_of: dict[str, str] = {"linf": units.length, "location": units.length}
    unit_of |= dict.fromkeys(("ypr", "gear_ypr", "ypr_without"), f"{units.weight} per recruit")
    errors = {name: standard_error(part) for name, part in optimum.deviations.items()}
    rows = []
    for cell in _reported_cells(settings, samples, inputs):
        value = optimum.derived[cell.derived][cell.position]
        error = errors[cell.derived][cell.position]
        is_share = cell.quantity.startswith(("spr", "catch_share")) and value < 1
        level = settings.fit.interval_level
        columns = estimate_rows(value, error, level, "logit" if is_share else "log")
        labels = {"quantity": cell.quantity, "index": cell.label}
        rows.append(pd.DataFrame({**labels, **columns, "unit": unit_of.get(cell.quantity, "")}))
    table = pd.concat(rows, ignore_index=True)
    # L∞'s normal prior is given here by its CV.
    priors = {
        "linf": (settings.linf.mean, settings.linf.sd / settings.linf.mean),
        "mk": (settings.mk, settings.mortality.log_sd),
    }
    table[["prior_median", "prior_log_sd"]] = [
        priors.get(name, (np.nan, np.nan)) for name in table["quantity"]
    ]
    return table


def _warnings(settings: Assumptions, values: Arrays, error: float) -> list[str]:
    warnings = []
    mains = [
        list(settings.pool).index(next(iter(mixture))) for mixture in settings.mixtures.values()
    ]
    near = values["components"][mains, 0] > _NEAR_LINF * values["linf"]
    if near.any():
        warnings.append(
            f"The selectivity of {listed(np.array(list(settings.gears))[near])} is estimated near "
            "L∞, where few fish grow. There it trades off against F and L∞, so the SPR is fragile."
        )
    if not _F_OVER_M[0] <= (ratio := values["f_over_m"][-1]) <= _F_OVER_M[1]:
        warnings.append(
            f"F/M is extreme, {number(ratio)} at its peak. That more often means a wrong L∞, M/K "
            "or selectivity shape than such fishing."
        )
    if not error < _QUADRATURE_ERROR:
        warnings.append(
            f"The growth integral is off by {number(error)}: growth lies far outside its priors."
        )
    return warnings
