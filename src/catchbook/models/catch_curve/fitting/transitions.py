"""The stock after a change to some gears, from its last steady state to the next."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.delta import Arrays, quantiles
from catchbook.inference.linear_draws import scattered, thinned
from catchbook.settings.section import validating_settings

from ..equations.objective import Inputs, domed_curves
from ..equations.survival import masses_at, numbers_at_length
from ..equations.transition import Moment
from ..settings.transitions import GearChange, Transitions
from .estimation import CatchCurve

TIMES = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3)
SHOWN = 0.5
"""The time, besides the two steady states, at which lengths are kept."""
_DRAWS = 100


def changed(inputs: Inputs, values: Arrays, gear: int, change: GearChange) -> np.ndarray:
    """A gear's new selectivity. Others that share its curves keep them."""
    components = values["components"] * [change.location, 1, 1]
    return np.asarray(values["mixing"][gear] @ domed_curves(inputs, components, values["linf"]))


def follow(
    inputs: Inputs, values: Arrays, changes: Mapping[int, GearChange], moments: list[Moment]
) -> Arrays:
    """One draw: before the change, at each moment after it, and at the new steady state."""
    masses = masses_at(inputs.rule, values)
    selectivity = values["selectivity"].copy()
    effort = values["fk"][-1].copy()
    for gear, change in changes.items():
        selectivity[gear] = changed(inputs, values, gear, change)
        effort[gear] = effort[gear] * change.effort
    natural = values["mk"] * np.asarray(inputs.mortality_pattern)
    weight = np.asarray(inputs.weight)
    old = natural + values["fk"][-1] @ values["selectivity"]
    new = natural + effort @ selectivity
    unfished, before, after = numbers_at_length(inputs.rule, masses, np.array([natural, old, new]))
    numbers = np.array([before, *(moment.numbers(masses, old, new) for moment in moments), after])
    seen = numbers[:, None] * np.array([values["selectivity"], *[selectivity] * (len(numbers) - 1)])
    yields = (seen @ weight) * np.array([values["fk"][-1], *[effort] * (len(numbers) - 1)])
    yields = np.column_stack([yields, yields.sum(axis=1)])
    seen = seen @ np.asarray(inputs.pooling.pool) if inputs.pooling else seen
    spawning = weight * np.asarray(inputs.maturity)
    return {
        "spr": numbers @ spawning / (unfished @ spawning),
        "catch": yields / np.where(yields[0] > 0, yields[0], np.nan),
        "lengths": seen / np.maximum(seen.sum(axis=2, keepdims=True), 1e-300),
    }


def _parameter_draws(fitted: Fitted) -> tuple[str, np.ndarray]:
    """Where they come from, and the draws."""
    if posterior := fitted.earlier.get("posterior"):
        return "posterior", thinned(posterior.tables["parameter_draws"].to_numpy(float), _DRAWS)
    mode = fitted.optimum
    return "fit", scattered(mode.vector, mode.covariance_root, _DRAWS, fitted.random())[1:]


@validating_settings
def run(fitted: Fitted, design: Transitions) -> Findings:
    model = fitted.assessment
    assert isinstance(model, CatchCurve)
    inputs = model.problem.inputs
    samples = model.samples
    level = model.fit_settings.interval_level
    source, vectors = _parameter_draws(fitted)
    derived = fitted.derived(vectors)
    draws = [
        {name: values[n] for name, values in derived.items()} for n in range(len(derived["spr"]))
    ]
    moments = [Moment.at(inputs.rule, time) for time in TIMES]
    stages = ["before", *["changing"] * len(TIMES), "settled"]
    times = np.array([np.nan, *TIMES, np.nan]) / (design.k or 1)
    series = []
    lengths = []
    for number, (name, by_gear) in enumerate(design.scenarios.items(), start=1):
        changes = {samples.gears.index(gear): change for gear, change in by_gear.items()}
        paths = [follow(inputs, values, changes, moments) for values in draws]
        spr, catch, seen = (np.array([path[key] for path in paths]) for key in paths[0])
        when = pd.DataFrame({"scenario": name, "stage": stages, "time": times})
        series.append(when.assign(quantity="spr", gear="", **quantiles(spr, level)))
        for n, gear in enumerate([*samples.gears, ""]):
            if np.isfinite(catch[..., n]).all():
                series.append(
                    when.assign(quantity="catch", gear=gear, **quantiles(catch[..., n], level))
                )
        cells = pd.MultiIndex.from_product(
            [samples.gears, samples.midpoints], names=["gear", "length"]
        )
        for n in (0, 1 + TIMES.index(SHOWN), len(stages) - 1):
            bounds = quantiles(seen[:, n].reshape(len(draws), -1), level)
            lengths.append(
                when[n : n + 1].merge(cells.to_frame(index=False).assign(**bounds), how="cross")
            )
        fitted.progress(number / len(design.scenarios))
    summary = {"draws": len(draws), "source": source, "time_unit": "years" if design.k else "1/K"}
    return Findings(summary, {"series": pd.concat(series), "lengths": pd.concat(lengths)})
