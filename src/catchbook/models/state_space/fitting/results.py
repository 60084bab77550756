"""A state-space optimum as result tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays, estimate_rows, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.model_parts import result_tables
from catchbook.model_parts.result_tables import MATRIX_COLUMNS, Estimates, Kinds
from catchbook.results.run import RunResult
from catchbook.wording import listed

from ..equations.processes import log_curve
from ..settings.fleets import AT_AGE, FISHERY
from .assembly import CURVES
from .model import Model
from .parameters import kind_of

HEADLINE = ("spawning_biomass", "fishing_mortality", "recruitment")
SERIES: Kinds = {
    "spawning_biomass": ("spawning", "log"),
    "total_biomass": ("biomass", "log"),
    "recruitment": ("numbers", "log"),
    "fishing_mortality": ("", "log"),
}
OF_THE_CATCH: Kinds = dict.fromkeys(("removed_biomass", "landed_biomass"), ("biomass", "log"))


def report(model: Model, optimum: Optimum) -> RunResult:
    settings = model.settings
    years = model.observed.years[: model.last_row + 1]
    catch_years = years[: model.last_catch_row + 1]
    biomass = settings.units.biomass
    units = {**settings.units.model_dump(), "biomass": biomass, "spawning": biomass}
    errors = {name: standard_error(optimum.deviations[name]) for name in (*SERIES, *OF_THE_CATCH)}
    estimates = Estimates(optimum.derived, errors, settings.fit.interval_level, units)
    series = estimates.series(SERIES, years)
    estimate_table = result_tables.estimate_table([_fixed_effects(model, optimum)], series, {})
    values = model.fitted_values(optimum.vector)
    objective = sum(optimum.terms.values())
    free_count = int(model.problem.space.column("free").sum())
    summary = {
        "objective": objective,
        "aic": 2 * (objective + free_count),
        "depletion": None,
        **result_tables.latest_values(estimate_table),
        "q": optimum.derived["q"],
        "status_quantity": HEADLINE[0],
        "headline": list(HEADLINE),
        "first_year": years[0],
        "last_year": years[-1],
        "last_catch_year": catch_years[-1],
        "units": units,
        "model_warnings": _warnings(optimum),
    }
    reported = result_tables.total_rows("catch", catch_years, _reported_catch(model), biomass)
    return RunResult(
        summary=summary,
        estimates=estimate_table,
        series=pd.concat([series, estimates.series(OF_THE_CATCH, catch_years), reported]),
        matrices=pd.concat(_matrices(model, optimum.derived, values))[[*MATRIX_COLUMNS, "fleet"]],
        observations=_index_totals(model, values),
        curves=pd.concat(_stock_recruit(model, optimum)),
    )


def _fixed_effects(model: Model, optimum: Optimum) -> pd.DataFrame:
    """On their natural scales. One that was held, or has run to its limit, has no interval."""
    names = list(model.design.effects.positions)
    parameters = model.problem.space.parameters[: len(names)]
    errors = np.linalg.norm(optimum.covariance_root[: len(names)], axis=1)
    is_estimated = [one.free and one.name not in optimum.saturated for one in parameters]
    on_scale = estimate_rows(
        optimum.vector[: len(names)],
        np.where(is_estimated, errors, np.nan),
        model.settings.fit.interval_level,
        "linear",
    )
    rows = []
    for position, name in enumerate(names):
        kind = kind_of(name)
        quantity, _, label = name.partition(":")
        value, lower, upper = (
            kind.from_scale(on_scale[column][position]) for column in ("value", "lower", "upper")
        )
        stretch = {"log": value, "atanh": 1 - value**2, "linear": 1}[kind.scale]
        if parameters[position].free or name in model.settings.fixed:
            rows.append((quantity, label, value, on_scale["se"][position] * stretch, lower, upper))
    table = pd.DataFrame(rows, columns=["quantity", "index", "value", "se", "lower", "upper"])
    return table.astype(dict.fromkeys(table.columns[2:], float)).assign(unit="")


def _reported_catch(model: Model) -> np.ndarray:
    """The reported numbers times their weights. NaN in a year that has none."""
    catch = model.observed.series[FISHERY]
    columns = np.array(catch.ages) - model.observed.ages[0]
    at_age = catch.values * model.inputs.biology.catch_weight[:, columns]
    return np.asarray(pd.DataFrame(at_age).sum(axis=1, min_count=1))[: model.last_catch_row + 1]


def _matrices(model: Model, derived: Arrays, values: Arrays) -> Iterator[pd.DataFrame]:
    kept = slice(model.last_row + 1)
    years = model.observed.years[kept]
    of_the_stock = {
        "numbers_at_age": derived["numbers_at_age"][kept],
        "fishing_at_age": derived["fishing_at_age"][kept],
    }
    ages = np.array(model.observed.ages)
    for rows in result_tables.matrix_rows(
        of_the_stock, years, "age", ages, model.settings.units.numbers
    ):
        yield rows.assign(length=np.nan, fleet="")
    for name, fleet in model.fleets.items():
        is_counted = model.is_counted(name)[kept]
        of_the_fleet = {
            "observed_at_age": np.where(
                is_counted, model.observed.series[name].values[kept], np.nan
            ),
            "predicted_at_age": values[f"predicted:{name}"][kept],
            "sd_at_age": np.where(is_counted, values[f"sd:{name}"][kept], np.nan),
        }
        if (name == FISHERY or fleet.measures == AT_AGE) and is_counted.any():
            ages = np.array(model.observed.series[name].ages)
            for rows in result_tables.matrix_rows(of_the_fleet, years, "age", ages):
                yield rows.assign(length=np.nan, fleet=name)


def _index_totals(model: Model, values: Arrays) -> pd.DataFrame:
    """Each index summed over the ages that were seen, with the sd that their errors give it."""
    names = list(model.settings.indices)
    observed = []
    predicted = []
    sigma = []
    for name in names:
        is_counted = model.is_counted(name)
        is_seen = np.asarray(is_counted.any(axis=1))
        is_summed = is_counted | ~is_seen[:, None]
        at_age = is_summed * values[f"predicted:{name}"]
        errors = at_age * values[f"sd:{name}"]
        correlation = values.get(f"correlation:{name}", np.eye(at_age.shape[1]))
        total = model.observed.series[name].values.sum(axis=1, where=is_counted)
        observed.append(np.where(is_seen, total, np.nan))
        predicted.append(at_age.sum(axis=1))
        sigma.append(np.sqrt((errors @ correlation * errors).sum(axis=1)) / predicted[-1])
    years = model.observed.years[: model.last_row + 1]
    return result_tables.index_rows(names, years, *map(np.array, (observed, predicted, sigma)))


def _stock_recruit(model: Model, optimum: Optimum) -> Iterator[pd.DataFrame]:
    lag = model.settings.ages.first
    years = model.last_row + 1
    spawning = optimum.derived["spawning_biomass"][:years]
    recruits = optimum.derived["recruitment"][lag:years]
    yield pd.DataFrame({"quantity": "year_classes", "x": spawning[: recruits.size], "y": recruits})
    if (curve := model.settings.recruitment.model) in CURVES:
        sizes = np.linspace(0.001, 1.05, 101) * spawning.max()
        parameters = optimum.vector[model.design.recruitment]
        expected = np.exp(log_curve(curve, parameters, sizes))
        yield pd.DataFrame({"quantity": "stock_recruit_curve", "x": sizes, "y": expected})


def _warnings(optimum: Optimum) -> list[str]:
    if not optimum.converged or not optimum.saturated:
        return []
    names = [name.partition("_")[2] for name in optimum.saturated]
    return [
        f"The fit took {listed(names)} to a limit, such as an sd of zero, and holds it there. "
        "The intervals allow nothing for its uncertainty."
    ]
