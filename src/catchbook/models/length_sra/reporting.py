"""A Length-SRA optimum as result tables."""

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays, Scale, carry_through, estimate_rows, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.models.biology.population import relative_recruitment
from catchbook.models.length_sra.dynamics import Inputs, guard
from catchbook.models.length_sra.life_history import ages_of
from catchbook.models.length_sra.observed import Observed
from catchbook.models.length_sra.reference_points import Equilibrium, normalised, yearly_targets
from catchbook.models.length_sra.settings import Assumptions
from catchbook.run_result import RunResult
from catchbook.settings.overrides import ESTIMATE, Tree

# Each quantity's kind of unit, and the scale on which its interval is symmetric.
SCALARS: dict[str, tuple[str, Scale]] = {
    "r0": ("numbers", "log"),
    "kappa": ("", "log"),
    "steepness": ("", "logit"),
    "unfished_spawning_biomass": ("spawning", "log"),
}
SERIES: dict[str, tuple[str, Scale]] = {
    "spawning_biomass": ("spawning", "log"),
    "total_biomass": ("biomass", "log"),
    "depletion": ("", "log"),
    "dynamic_depletion": ("", "log"),
    "recruitment": ("numbers", "log"),
    "recruitment_deviation": ("", "linear"),
    "exploitation": ("", "logit"),
    "spr": ("", "logit"),
    "u_target": ("", "logit"),
    "yield_target": ("biomass", "log"),
    "u_msy": ("", "logit"),
    "msy": ("biomass", "log"),
}


def equilibrium(inputs: Inputs, r0: np.ndarray, kappa: np.ndarray, years: slice) -> Equilibrium:
    return Equilibrium(
        inputs.curve,
        r0[..., None],
        kappa[..., None],
        float(inputs.unfished_per_recruit),
        np.asarray(inputs.survival),
        np.asarray(inputs.weight)[years],
        np.asarray(inputs.spawning_output)[years],
    )


def report(
    settings: Assumptions, observed: Observed, fitted: int, problem: Problem, optimum: Optimum
) -> RunResult:
    inputs: Inputs = problem.inputs
    units = _units(settings)
    years = observed.catch.years[:fitted]
    values, errors = _values_and_errors(settings, inputs, fitted, optimum)

    def rows(name: str, kind: str, scale: Scale, select: slice | int | tuple[()]) -> pd.DataFrame:
        unbounded = name == "steepness" and inputs.curve == "ricker"
        level, scale = settings.fit.interval_level, "log" if unbounded else scale
        columns = estimate_rows(values[name][select], errors[name][select], level, scale)
        return pd.DataFrame({"quantity": name, **columns, "unit": units.get(kind, "")})

    series = pd.concat(
        rows(name, *spec, slice(fitted)).assign(year=years) for name, spec in SERIES.items()
    )
    estimates = [rows(name, *spec, ()) for name, spec in SCALARS.items()]
    for position, (name, index) in enumerate(settings.indices.items()):
        if inputs.index_observed[position].any():
            own = ("q", "sigma_index") if index.sigma == ESTIMATE else ("q",)
            estimates += [rows(each, "", "log", position).assign(index=name) for each in own]
    estimates.append(series[series["year"] == years[-1]].drop(columns="year"))
    estimate_table = _with_priors(pd.concat(estimates, ignore_index=True), settings, inputs)

    by_length = at_length(inputs, values["numbers_at_age"][:fitted])
    missing = by_length["catch_shortfall"]
    catch = observed.catch.numbers[:fitted]
    removed = values["numbers_at_age"] * values["exploitation_at_age"] * np.asarray(inputs.weight)
    totals = [
        ("catch", catch.sum(axis=1), units["numbers"]),
        ("catch_shortfall", missing.sum(axis=1), units["numbers"]),
        ("removed_biomass", removed[:fitted].sum(axis=1), units["biomass"]),
    ]
    plain = [
        pd.DataFrame({"year": years, "quantity": q, "value": v, "unit": u}) for q, v, u in totals
    ]

    first = estimate_table.drop_duplicates("quantity").set_index("quantity")["value"]
    numbers = by_length["numbers_at_length"]
    summary: Tree = {
        # Without n·ln σ, so that fits with a fixed and an estimated σ read alike.
        "objective": sum(optimum.terms.values()) - optimum.terms["index_scale"],
        **first.to_dict(),
        "catch_shortfall": missing.sum() / catch.sum(),
        "shortfall_cells": int((missing > 0).sum()),
        "largest_catch_ratio": (catch / np.maximum(numbers, 1e-300)).max(),
        "status_quantity": "depletion",
        "headline": ["depletion", "spawning_biomass", "r0"],
        "estimator": inputs.estimator,
        "first_year": years[0],
        "last_year": years[-1],
        "units": units,
        "estimated_settings": [
            {"setting": ["indices", name, "sigma"], "value": sigma}
            for (name, index), sigma in zip(
                settings.indices.items(), values["sigma_index"], strict=True
            )
            if index.sigma == ESTIMATE
        ],
    }
    at_age = {name: values[name][:fitted] for name in ("numbers_at_age", "exploitation_at_age")}
    matrices = [
        *_long(at_age, years, "age", ages_of(settings), units["numbers"]),
        *_long(by_length, years, "length", observed.catch.midpoints, units["numbers"]),
    ]
    return RunResult(
        summary,
        estimate_table,
        pd.concat([series, *plain])[["year", *series.columns[:-1]]],
        pd.concat(matrices).astype({"age": "Int64"})[
            ["quantity", "year", "age", "length", "value", "unit"]
        ],
        index_fit(settings, observed, fitted, values),
        _stock_recruit(inputs, values, fitted),
        pd.DataFrame(),
    )


def _units(settings: Assumptions) -> dict[str, str]:
    units = settings.units
    spawning = units.biomass if settings.spawning_measure == "biomass" else units.numbers
    return {**units.model_dump(), "biomass": units.biomass, "spawning": spawning}


def _values_and_errors(
    settings: Assumptions, inputs: Inputs, fitted: int, optimum: Optimum
) -> tuple[Arrays, Arrays]:
    """Every derived quantity, with reference points. Those get errors in the last year only."""

    def targets(years: slice, given: Arrays) -> Arrays:
        stock = equilibrium(inputs, given["r0"], given["kappa"], years)
        exploitation = given["exploitation_at_age"][..., years, :]
        return yearly_targets(stock, exploitation, settings.fit.spr_target)

    errors = {name: standard_error(part) for name, part in optimum.deviations.items()}
    last_two = slice(fitted - 2, fitted)
    carried = carry_through(lambda at: targets(last_two, at), optimum.derived, optimum.deviations)
    for name, deviations in carried.items():
        errors[name] = np.append(np.full(fitted - 1, np.nan), standard_error(deviations)[-1])
    return {**optimum.derived, **targets(slice(fitted), optimum.derived)}, errors


def _with_priors(table: pd.DataFrame, settings: Assumptions, inputs: Inputs) -> pd.DataFrame:
    priors = dict(zip([("r0", ""), ("kappa", "")], inputs.leading_prior.T, strict=True))
    priors |= zip([("q", name) for name in settings.indices], inputs.q_prior.T, strict=True)
    table["index"] = table["index"].fillna("")
    table[["prior_median", "prior_log_sd"]] = [
        (np.exp(prior[0]), prior[1] ** -0.5) if prior[1] > 0 else (np.nan, np.nan)
        for prior in (
            priors.get(key, (0, 0)) for key in zip(table["quantity"], table["index"], strict=True)
        )
    ]
    return table[["quantity", "index", *table.columns.drop(["quantity", "index"])]]


def at_length(inputs: Inputs, numbers_at_age: np.ndarray) -> Arrays:
    fitted = len(numbers_at_age)
    catch = np.asarray(inputs.catch)[:fitted]
    numbers = (numbers_at_age[:, None, :] @ np.asarray(inputs.length_key)[:fitted])[:, 0]
    exploitation, _ = guard(catch, numbers, inputs.estimator)
    return {
        "numbers_at_length": numbers,
        "exploitation_at_length": exploitation,
        "selectivity": normalised(exploitation, np.mean),
        "catch_shortfall": np.maximum(catch - numbers, 0),
    }


def _long(
    matrices: Arrays, years: np.ndarray, axis: str, labels: np.ndarray, number_unit: str
) -> list[pd.DataFrame]:
    cells = pd.MultiIndex.from_product([years, labels], names=["year", axis]).to_frame(index=False)
    return [
        cells.assign(
            quantity=name,
            value=matrix.ravel(),
            unit=number_unit if name.startswith(("numbers", "catch")) else "",
        )
        for name, matrix in matrices.items()
    ]


def index_fit(
    settings: Assumptions, observed: Observed, fitted: int, values: Arrays
) -> pd.DataFrame:
    years = observed.catch.years[:fitted]
    cells = pd.MultiIndex.from_product([list(settings.indices), years], names=["index", "year"])
    table = cells.to_frame(index=False).assign(
        observed=observed.index[:, :fitted].ravel(),
        predicted=values["predicted_index"][:, :fitted].ravel(),
        sigma=np.sqrt(values["index_variance"][:, :fitted]).ravel(),
    )
    table["sigma"] = table["sigma"].where(table["observed"].notna())
    return table.assign(residual=np.log(table["observed"] / table["predicted"]))


def _stock_recruit(inputs: Inputs, values: Arrays, fitted: int) -> pd.DataFrame:
    """The mean stock-recruit curve, and each year class whose parents the model follows."""
    lag = inputs.first_age
    depletion = np.linspace(0, 1.05 * max(1, values["depletion"][:fitted].max()), 101)
    curve = {
        "x": depletion * values["unfished_spawning_biomass"],
        "y": values["r0"] * relative_recruitment(inputs.curve, depletion, values["kappa"]),
    }
    year_classes = {
        "x": values["spawning_biomass"][: max(fitted - lag, 0)],
        "y": values["recruitment"][lag:fitted],
    }
    return pd.concat(
        pd.DataFrame({"quantity": name, **points})
        for name, points in (("stock_recruit_curve", curve), ("year_classes", year_classes))
    )
