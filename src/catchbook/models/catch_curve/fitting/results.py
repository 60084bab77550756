"""A catch-curve optimum as result tables."""

import numpy as np
import pandas as pd
from scipy.special import gammaln

from catchbook.inference.batch import Batch
from catchbook.inference.delta import Arrays, estimate_rows, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.results.run import RunResult
from catchbook.wording import listed, number

from ..data.samples import Samples
from ..equations.grid import model_grid
from ..equations.objective import LEADING, Inputs, derived_quantities
from ..equations.reference_points import Fishery
from ..equations.survival import NODES, node_masses, numbers_at_length, quadrature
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
    linf, shape = (np.asarray(values[name]) for name in ("linf", "growth_shape"))
    total = values["mk"] * inputs.mortality_pattern + values["fk"] @ values["selectivity"]
    rules = inputs.rule, quadrature(model_grid(settings, samples).edges, settings, 3 * NODES)
    masses = [node_masses(rule, linf, shape, np.asarray(gammaln(shape))) for rule in rules]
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
    at_prior = Batch([inputs]).map(derived_quantities, 0 * optimum.vector[None])["expected"][0]
    table = samples.cells().assign(
        observed=np.ravel(inputs.counts),
        predicted=values["expected"].ravel(),
        sigma=np.sqrt(values["expected"] + values["expected"] ** 2 / values["dispersion"]).ravel(),
        prior_predicted=at_prior.ravel(),
    )
    # In the long empty tails a residual is a certain zero, and would swamp every test.
    informative = table["predicted"] > _INFORMATIVE_COUNT
    table["residual"] = (table["observed"] - table["predicted"]).where(informative)
    table.insert(
        0, "index", table["gear"] + (", " + table["period"] if len(samples.periods) > 1 else "")
    )
    shapes = values["selectivity"] / values["selectivity"].max(axis=1, keepdims=True)
    shapes = model_grid(settings, samples).at(samples.midpoints, shapes)
    curves = table[["gear", "length"]].drop_duplicates().set_axis(["index", "x"], axis=1)
    curves = curves.assign(quantity="selectivity", y=shapes.ravel())[
        ["quantity", "index", "x", "y"]
    ]
    sampled = np.repeat(np.ravel(inputs.sample_sizes) > 0, samples.midpoints.size)
    return RunResult(summary, estimates, observations=table[sampled], curves=curves)


def _estimates(
    settings: Assumptions, samples: Samples, inputs: Inputs, optimum: Optimum
) -> pd.DataFrame:
    units = settings.units
    fished = np.asarray(inputs.shares) > 0
    unit_of: dict[str, str] = {"linf": units.length, "location": units.length}
    unit_of |= dict.fromkeys(("ypr", "gear_ypr", "ypr_without"), f"{units.weight} per recruit")
    errors = {name: standard_error(part) for name, part in optimum.deviations.items()}
    cells: list[tuple[str, str, str, tuple[int, ...]]] = [(name, "", name, ()) for name in LEADING]
    for name in ("spr", "ypr", "f_over_m", "exploitable_ratio"):
        cells.append((name, "", name, (-1,)))
        if len(samples.periods) > 1:
            cells += [(name, period, name, (p,)) for p, period in enumerate(samples.periods)]
    for g in np.flatnonzero(fished[-1]).tolist():
        cells += [(name, samples.gears[g], name, (-1, g)) for name in ("fk", "catch_share")]
        cells += [
            (name, samples.gears[g], name, (g,))
            for name in ("gear_ypr", "spr_without", "ypr_without")
        ]
    for k, (name, component) in enumerate(settings.pool.items()):
        kinds = ("location", "steepness_left", "steepness_right")[: len(component.parameters)]
        cells += [(kind, name, "components", (k, n)) for n, kind in enumerate(kinds)]
    for g, (gear, mixture) in enumerate(settings.mixtures.items()):
        cells += [
            ("mixture_weight", f"{gear}, {name}", "mixing", (g, list(settings.pool).index(name)))
            for name in list(mixture)[1:]
        ]

    rows = []
    for quantity, index, source, at in cells:
        value = optimum.derived[source][at]
        error = errors[source][at]
        scale = "logit" if quantity.startswith(("spr", "catch_share")) and value < 1 else "log"
        columns = estimate_rows(value, error, settings.fit.interval_level, scale)  # type: ignore[arg-type]
        rows.append(
            pd.DataFrame(
                {"quantity": quantity, "index": index, **columns, "unit": unit_of.get(quantity, "")}
            )
        )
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
    mains = [list(settings.pool).index(next(iter(each))) for each in settings.mixtures.values()]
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
