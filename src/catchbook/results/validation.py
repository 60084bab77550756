"""What the validation has produced, read from its files on demand."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.results.run import RunResult
from catchbook.results.storage import read_json
from catchbook.results.tables import read_table


@dataclass(frozen=True)
class ValidationResults:
    settings: dict[str, Any]
    simulated: dict[str, list[str]]
    real: dict[str, dict[str, str]]
    aged: dict[str, str]

    @cached_property
    def trials(self) -> pd.DataFrame:
        table = pd.concat(
            read_table(Path(file)).assign(estimator=name)
            for name, files in self.simulated.items()
            for file in files
        )
        covered = table["truth"].between(table["lower"], table["upper"])
        return table.assign(error=table["value"] / table["truth"] - 1, covered=covered)

    def scores(self, *by: str) -> pd.DataFrame:
        """A fit that failed counts against convergence, and is left out of the rest."""
        keys = ["estimator", "quantity", *by]
        good = self.trials[self.trials["converged"]]
        scores = good.groupby(keys).agg(
            bias=("error", "median"),
            typical_error=("error", lambda errors: errors.abs().median()),
            coverage=("covered", "mean"),
        )
        shares = self.trials.groupby(keys, sort=False)["converged"].mean()
        return shares.to_frame().join(scores)

    @cached_property
    def fits(self) -> dict[str, dict[str, RunResult]]:
        return {
            stock: {name: RunResult.read(Path(folder)) for name, folder in folders.items()}
            for stock, folders in self.real.items()
        }

    def official(self, stock: str) -> pd.Series:
        """Depletion by year."""
        if stated := self.settings["stocks"][stock]["official_depletion"]:
            return pd.Series({int(year): value for year, value in stated.items()})
        if not (path := self._folder(stock) / "official.csv").exists():
            return pd.Series(dtype=float)
        return read_table(path).set_index("year")["depletion"]

    @cached_property
    def aged_fits(self) -> dict[str, tuple[RunResult, pd.Series]]:
        """Each with its reference's spawning biomass by year, which may be empty."""
        fits = {}
        for stock, folder in self.aged.items():
            path = Path(folder, "official.csv")
            reference = pd.Series(dtype=float)
            if path.exists():
                reference = read_table(path).set_index("year")["spawning_biomass"]
            fits[stock] = RunResult.read(Path(folder)), reference
        return fits

    def sources(self, stock: str) -> dict[str, Any]:
        return read_json(self._folder(stock) / "sources.json")

    def _folder(self, stock: str) -> Path:
        return Path(self.aged.get(stock) or next(iter(self.real[stock].values())))
