"""The fit to samples of lengths and of ages, as rows of a run's matrices."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.data.tables.vocabulary import FEMALE, MALE
from catchbook.model_parts.result_tables import matrix_rows
from catchbook.settings.overrides import Tree

_QUANTITIES = {
    "length": ("observed_share", "predicted_share", "effective_size"),
    "age": ("observed_proportion", "predicted_proportion", "effective_ages"),
}
_FEWEST_YEARS = 3


def with_sex(gear: str, sex: str) -> str:
    return f"{gear} ({sex})" if sex in (FEMALE, MALE) else gear


@dataclass(frozen=True)
class SampleFits:
    """N samples, or the part of each that is of one sex, in B bins."""

    axis: str
    """`length` or `age`."""
    labels: pd.DataFrame
    """gear, sex and year; and for ages, the `length` that they are conditional on, or NaN."""
    bins: np.ndarray
    observed: np.ndarray  # (N, B): effective numbers of fish
    predicted: np.ndarray

    @property
    def _is_conditional(self) -> np.ndarray:
        return np.asarray(self.labels.reindex(columns=["length"])["length"].notna())

    def rows(self) -> Iterator[pd.DataFrame]:
        yield from self._compositions()
        if self._is_conditional.any():
            yield self._mean_ages()

    def francis_weights(self) -> Iterator[Tree]:
        """Francis's (2011) factor on each gear's sample sizes, from the scatter of yearly means.

        Ages that are conditional on length are averaged over the lengths (Punt 2017).
        """
        moments = self._moments().assign(is_conditional=self._is_conditional)
        for (gear, is_conditional), rows in moments.groupby(["gear", "is_conditional"], sort=False):
            by_year = rows.groupby("year")[["observed", "predicted", "variance"]].sum()
            scores = (by_year["observed"] - by_year["predicted"]) / np.sqrt(by_year["variance"])
            yield {
                "gear": gear,
                "data": "ages at length" if is_conditional else f"{self.axis}s",
                "years": len(scores),
                "fish": rows.groupby("year")["fish"].sum().median(),
                "factor": 1 / scores.var() if len(scores) >= _FEWEST_YEARS else None,
            }

    def _moments(self) -> pd.DataFrame:
        """Each sample's mean, predicted mean and predicted variance, times its fish."""
        fish = self.observed.sum(axis=1)
        shares = self.predicted / self.predicted.sum(axis=1, keepdims=True)
        mean = shares @ self.bins
        variance = shares @ self.bins**2 - mean**2
        return self.labels.assign(
            fish=fish,
            observed=self.observed @ self.bins,
            predicted=fish * mean,
            variance=fish * variance,
        )

    def _compositions(self) -> Iterator[pd.DataFrame]:
        """A gear's samples of one sex in one year are pooled."""
        observed_name, predicted_name, size_name = _QUANTITIES[self.axis]
        labels = self.labels.reset_index(drop=True)[~self._is_conditional]
        for (gear, sex), rows in labels.groupby(["gear", "sex"], sort=False):
            years = rows["year"].to_numpy()
            observed, predicted = (
                pd.DataFrame(fish[rows.index]).groupby(years).sum()
                for fish in (self.observed, self.predicted)
            )
            sizes = observed.sum(axis=1)
            shares = {
                observed_name: observed.div(sizes, axis=0).to_numpy(),
                predicted_name: predicted.div(predicted.sum(axis=1), axis=0).to_numpy(),
            }
            tables = matrix_rows(shares, sizes.index.to_numpy(), self.axis, self.bins)
            effective = pd.DataFrame({"year": sizes.index, "value": sizes.to_numpy()})
            for table in (*tables, effective.assign(quantity=size_name, unit="")):
                yield table.assign(fleet=with_sex(str(gear), str(sex)))

    def _mean_ages(self) -> pd.DataFrame:
        moments = self._moments()[self._is_conditional]
        moments["fleet"] = list(map(with_sex, moments["gear"], moments["sex"]))
        totals = moments.groupby(["fleet", "year", "length"], sort=False).sum(numeric_only=True)
        columns = {
            "observed_mean_age": totals["observed"] / totals["fish"],
            "predicted_mean_age": totals["predicted"] / totals["fish"],
            "mean_age_sd": np.sqrt(totals["variance"]) / totals["fish"],
            "aged_fish": totals["fish"],
        }
        table = pd.DataFrame(columns).melt(var_name="quantity", ignore_index=False)
        return table.reset_index().assign(unit="")


def single_rows(name: str, labels: pd.DataFrame, **columns: np.ndarray) -> pd.DataFrame:
    """`observed_<name>` and the like, for `labels` of fleet, year and unit."""
    return pd.concat(
        labels.assign(quantity=f"{column}_{name}", value=values)
        for column, values in columns.items()
    )


def curve_rows(
    quantity: str, gear: str, years: np.ndarray, axis: str, places: np.ndarray, curves: np.ndarray
) -> Iterator[pd.DataFrame]:
    """From (years, S, places). The males' are listed only if they differ."""
    differ = not np.allclose(curves[:, 0], curves[:, -1], rtol=0, atol=1e-12)
    for sex, label in enumerate([gear, with_sex(gear, MALE)] if differ else [gear]):
        (rows,) = matrix_rows({quantity: curves[:, sex]}, years, axis, places)
        yield rows.assign(fleet=label)
