"""The estimates, series and warnings of an integrated model's fit."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.model_parts import result_tables
from catchbook.model_parts.result_tables import Estimates, Kinds
from catchbook.population.integrated.derived import Outlook
from catchbook.settings.limits import LEAST_FISHING_EFFECT
from catchbook.settings.stock import TargetedFit
from catchbook.wording import percent, spans

SERIES: Kinds = {**result_tables.SERIES, "fishing_mortality": ("", "log")}
_POINTS: Kinds = {
    "f_target": ("", "log"),
    "yield_target": ("biomass", "log"),
    "f_msy": ("", "log"),
    "msy": ("biomass", "log"),
}


def estimates_of(
    optimum: Optimum, outlook: Outlook, fit: TargetedFit, units: Mapping[str, str]
) -> Estimates:
    """The derived quantities and the reference points, with their errors."""

    def points(at: Arrays) -> Arrays:
        return outlook.equilibrium(at).points(fit.spr_target)

    values = {**optimum.derived, **points(optimum.derived)}
    slopes = {**optimum.deviations, **carry_through(points, optimum.derived, optimum.deviations)}
    errors = {name: standard_error(deviations) for name, deviations in slopes.items()}
    return Estimates(values, errors, fit.interval_level, units, outlook.curve)


def stock_scalars(estimates: Estimates) -> Iterator[pd.DataFrame]:
    for name, kind in {**result_tables.SCALARS, **_POINTS}.items():
        yield estimates.rows(name, *kind)


def with_removals(series: pd.DataFrame, estimates: Estimates, years: np.ndarray) -> pd.DataFrame:
    unit = estimates.units["biomass"]
    catch = estimates.values["catch"][: years.size]
    removed = estimates.values["removed_by_fleet"][: years.size].sum(axis=1)
    totals = {"catch": catch, "removed_biomass": removed}
    rows = (result_tables.total_rows(name, years, values, unit) for name, values in totals.items())
    return pd.concat([series, *rows])


def matrix_table(
    estimates: Estimates,
    years: np.ndarray,
    ages: np.ndarray,
    numbers_at_age: np.ndarray,
    fleets: list[str],
    others: Iterable[pd.DataFrame],
) -> pd.DataFrame:
    units = estimates.units
    removed = {"removed_biomass": estimates.values["removed_by_fleet"][: years.size]}
    (by_fleet,) = result_tables.matrix_rows(removed, years, "fleet", np.array(fleets))
    at_age = {"numbers_at_age": numbers_at_age[: years.size]}
    tables = [
        *result_tables.matrix_rows(at_age, years, "age", ages, units["numbers"]),
        by_fleet.assign(unit=units["biomass"]),
        *others,
    ]
    table = pd.concat(tables).reindex(columns=[*result_tables.MATRIX_COLUMNS, "fleet"])
    return table.astype({"age": "Int64"}).fillna({"fleet": ""})


def stock_warnings(
    values: Arrays, years: np.ndarray, allowed_shortfall: np.ndarray | float
) -> Iterator[str]:
    short = np.expm1(values["shortfall"][: years.size])
    if (failing := (short > allowed_shortfall).any(axis=1)).any():
        yield (
            f"The stock cannot supply the catch of {spans(years[failing])}, which is up to "
            f"{percent(short.max())} more than the model removes. Check the catch's unit and R₀."
        )
    if (effect := 1 - values["dynamic_depletion"][: years.size].min()) < LEAST_FISHING_EFFECT:
        yield (
            f"By this fit, fishing never took more than {percent(effect)} off the spawning stock. "
            "The data then hold almost nothing on the stock's size, which may be many times too "
            "large, whatever its interval. Do not set a catch from it."
        )
