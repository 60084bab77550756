"""The result of one fit, in the files that every model writes and every analysis reads."""

from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.results.storage import read_json, write_json
from catchbook.results.tables import read_table, write_table
from catchbook.settings.limits import GRADIENT_ERROR

TABLES = ("estimates", "series", "matrices", "observations", "curves", "parameters")


def _empty(*columns: str) -> Any:
    return field(default_factory=lambda: pd.DataFrame(columns=list(columns)))


@dataclass
class RunResult:
    """docs/results.md describes every key and column."""

    summary: dict[str, Any]
    estimates: pd.DataFrame
    series: pd.DataFrame = _empty("year", "quantity", "value", "se", "lower", "upper", "unit")
    matrices: pd.DataFrame = _empty("quantity", "year", "age", "length", "value", "unit")
    observations: pd.DataFrame = _empty("index", "observed", "predicted", "sigma", "residual")
    curves: pd.DataFrame = _empty("quantity", "x", "y")
    parameters: pd.DataFrame = _empty()

    @property
    def status(self) -> float:
        """The value by which the stock's status is judged."""
        return self.summary[self.summary["status_quantity"]]

    @property
    def last_catch_year(self) -> int:
        """A model with states reaches further if a survey does."""
        return int(self.summary.get("last_catch_year", self.summary["last_year"]))

    @property
    def at_bounds(self) -> list[str]:
        """Also the parameters that a model keeps within bounds by a transformation."""
        return [*self.summary["at_bounds"], *self.summary.get("near_bounds", ())]

    @property
    def derivatives_agree(self) -> bool:
        """Results stored without a gradient check have nothing against them."""
        return (self.summary.get("gradient_error") or 0) <= GRADIENT_ERROR

    def write(self, folder: Path) -> None:
        for name in TABLES:
            write_table(folder / f"{name}.csv", getattr(self, name))
        write_json(folder / "summary.json", self.summary)

    @classmethod
    def read(cls, folder: Path) -> "RunResult":
        tables = (read_table(folder / f"{name}.csv") for name in TABLES)
        return cls(read_json(folder / "summary.json"), *tables)

    def estimate(self, quantity: str) -> pd.Series:
        """The first row of a quantity: the stock's own, or its first index's."""
        return self.estimates.drop_duplicates("quantity").set_index("quantity").loc[quantity]

    def yearly(self, quantity: str) -> pd.DataFrame:
        return self.series[self.series["quantity"] == quantity].set_index("year")

    def matrix(self, quantity: str, by: str, fleet: str | None = None) -> pd.DataFrame:
        """Years down, and `age` or `length` across. The default fleet is the first."""
        rows = self.matrices[self.matrices["quantity"] == quantity]
        if "fleet" in rows and len(rows):
            rows = rows[rows["fleet"] == (fleet or rows["fleet"].iloc[0])]
        return rows.pivot(index="year", columns=by, values="value")

    def fleets_with(self, quantity: str) -> list[str]:
        rows = self.matrices[self.matrices["quantity"] == quantity]
        return rows["fleet"].unique().tolist() if "fleet" in rows else []

    def mean_ages(self) -> dict[str, pd.DataFrame]:
        """By fleet with age samples: each year's, in the columns observed and predicted."""
        return self._means("proportion", "age")

    def mean_lengths(self) -> dict[str, pd.DataFrame]:
        return self._means("share", "length")

    def _means(self, kind: str, by: str) -> dict[str, pd.DataFrame]:
        def means(side: str, fleet: str) -> pd.Series:
            shares = self.matrix(f"{side}_{kind}", by, fleet)
            return shares @ shares.columns.to_numpy(float)

        sides = ("observed", "predicted")
        fleets = self.fleets_with(f"observed_{kind}")
        return {
            fleet: pd.DataFrame({side: means(side, fleet) for side in sides}) for fleet in fleets
        }


class StoredRun(RunResult):
    """A result whose tables are parsed when first used. Of most runs, only the summary is."""

    def __init__(self, folder: Path) -> None:
        self.summary = read_json(folder / "summary.json")
        self._files = {name: (folder / f"{name}.csv").read_bytes() for name in TABLES}

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in TABLES:
            raise AttributeError(name)
        setattr(self, name, table := read_table(BytesIO(self._files[name])))
        return table

    def __getstate__(self) -> dict[str, Any]:
        return {"summary": self.summary, "_files": self._files}
