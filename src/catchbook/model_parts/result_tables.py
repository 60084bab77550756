"""The result tables that every model with years and ages lays out alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays, Scale, estimate_rows
from catchbook.population.stock_recruit import relative_recruitment

Kinds = Mapping[str, tuple[str, Scale]]
"""Each quantity's kind of unit, and the scale on which its interval is symmetric."""
Priors = Mapping[tuple[str, str], tuple[float, float]]
"""The median and log sd of each prior, by quantity and index."""

SCALARS: Kinds = {
    "r0": ("numbers", "log"),
    "kappa": ("", "log"),
    "steepness": ("", "logit"),
    "unfished_spawning_biomass": ("spawning", "log"),
}
SERIES: Kinds = {
    "spawning_biomass": ("spawning", "log"),
    "total_biomass": ("biomass", "log"),
    "depletion": ("", "log"),
    "dynamic_depletion": ("", "log"),
    "recruitment": ("numbers", "log"),
    "recruitment_deviation": ("", "linear"),
    "exploitation": ("", "logit"),
    "spr": ("", "logit"),
}


MATRIX_COLUMNS = ["quantity", "year", "age", "length", "value", "unit"]


@dataclass(frozen=True)
class Estimates:
    """Derived quantities and their standard errors, ready to be laid out as rows."""

    values: Arrays
    errors: Arrays
    level: float
    units: Mapping[str, str]
    curve: str = "beverton-holt"

    def rows(
        self, name: str, kind: str, scale: Scale, select: slice | int | tuple[()] = ()
    ) -> pd.DataFrame:
        """A quantity's rows. A name of the form `<quantity>:<index>` fills the index column."""
        quantity, _, index = name.partition(":")
        scale = "log" if name == "steepness" and self.curve == "ricker" else scale
        value = np.asarray(self.values[name])[select]
        error = np.asarray(self.errors[name])[select]
        columns = estimate_rows(value, error, self.level, scale)
        table = pd.DataFrame({"quantity": quantity, **columns, "unit": self.units.get(kind, "")})
        return table.assign(index=index) if index else table

    def series(self, kinds: Kinds, years: np.ndarray) -> pd.DataFrame:
        table = pd.concat(
            self.rows(name, *kind, slice(years.size)).assign(year=years)
            for name, kind in kinds.items()
        )
        return table[["year", *table.columns[:-1]]]

    def stock_recruit(self, lag: int, fitted: int) -> pd.DataFrame:
        """The mean stock-recruit curve, and each year class whose parents the model follows."""
        values = self.values
        depletion = np.linspace(0, 1.05 * max(1, values["depletion"][:fitted].max()), 101)
        curve = {
            "x": depletion * values["unfished_spawning_biomass"],
            "y": values["r0"] * relative_recruitment(self.curve, depletion, values["kappa"]),
        }
        year_classes = {
            "x": values["spawning_biomass"][: max(fitted - lag, 0)],
            "y": values["recruitment"][lag:fitted],
        }
        return pd.concat(
            pd.DataFrame({"quantity": name, **points})
            for name, points in (("stock_recruit_curve", curve), ("year_classes", year_classes))
        )


def estimate_table(
    scalars: Sequence[pd.DataFrame], series: pd.DataFrame, priors: Priors
) -> pd.DataFrame:
    """Some scalars and the last year of each series, with their priors."""
    latest = series[series["year"] == series["year"].max()].drop(columns="year")
    table = pd.concat([*scalars, latest], ignore_index=True)
    table["index"] = table["index"].fillna("") if "index" in table else ""
    table[["prior_median", "prior_log_sd"]] = [
        priors.get(key, (np.nan, np.nan))
        for key in zip(table["quantity"], table["index"], strict=True)
    ]
    return table[["quantity", "index", *table.columns.drop(["quantity", "index"])]]


def latest_values(estimates: pd.DataFrame) -> dict[str, float]:
    """Each quantity's first row: the stock's own, or its first index's."""
    return dict(estimates.drop_duplicates("quantity").set_index("quantity")["value"].items())


def usual_summary(
    estimates: pd.DataFrame, years: np.ndarray, units: Mapping[str, str], third_headline: str
) -> dict[str, Any]:
    """The keys of summary.json that every model with years has."""
    return {
        **latest_values(estimates),
        "status_quantity": "depletion",
        "headline": ["depletion", "spawning_biomass", third_headline],
        "first_year": years[0],
        "last_year": years[-1],
        "units": units,
    }


def total_rows(name: str, years: np.ndarray, values: np.ndarray, unit: str) -> pd.DataFrame:
    """A series that has no error, such as the catch."""
    return pd.DataFrame({"year": years, "quantity": name, "value": values, "unit": unit})


def matrix_rows(
    matrices: Arrays, years: np.ndarray, axis: str, labels: np.ndarray, number_unit: str = ""
) -> list[pd.DataFrame]:
    """A long table for each matrix of years by `axis`, which is age or length."""
    cells = pd.MultiIndex.from_product([years, labels], names=["year", axis]).to_frame(index=False)
    return [
        cells.assign(
            quantity=name,
            value=matrix.ravel(),
            unit=number_unit if name.startswith(("numbers", "catch")) else "",
        )
        for name, matrix in matrices.items()
    ]


def index_rows(
    names: Sequence[str],
    years: np.ndarray,
    observed: np.ndarray,
    predicted: np.ndarray,
    sigma: np.ndarray,
) -> pd.DataFrame:
    """From arrays of (indices, years). A year that was not fitted has a `sigma` of NaN."""
    cells = pd.MultiIndex.from_product([names, years], names=["index", "year"])
    columns = {"observed": observed, "predicted": predicted, "sigma": sigma}
    table = cells.to_frame(index=False).assign(
        **{name: matrix[:, : years.size].ravel() for name, matrix in columns.items()}
    )
    table["sigma"] = table["sigma"].where(table["observed"].notna())
    residual = np.log(table["observed"] / table["predicted"])
    return table.assign(residual=residual.where(table["sigma"].notna()))
