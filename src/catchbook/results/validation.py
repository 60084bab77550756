"""What the validation has produced, read from its files on demand."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.results.run import RunResult
from catchbook.results.storage import read_json
from catchbook.results.tables import read_table


def with_errors(trials: pd.DataFrame) -> pd.DataFrame:
    ratio = trials["value"] / trials["truth"]
    return trials.assign(
        error=ratio - 1,
        is_far_out=~ratio.between(0.5, 2),
        covered=trials["truth"].between(trials["lower"], trials["upper"]),
        width=trials["upper"] - trials["lower"],
    )


def read_trials(files: dict[str, dict[str, str]]) -> pd.DataFrame:
    """From the file of each real stock and estimator."""
    tables = (
        read_table(Path(file)).assign(source=source, estimator=name)
        for source, by_estimator in files.items()
        for name, file in by_estimator.items()
    )
    return with_errors(pd.concat(tables, ignore_index=True))


def scores_of(trials: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """A fit that failed counts against convergence, and is left out of the rest."""
    scores = (
        trials[trials["converged"]]
        .groupby(list(keys))
        .agg(
            bias=("error", "median"),
            typical_error=("error", lambda errors: errors.abs().median()),
            far_out=("is_far_out", "mean"),
            coverage=("covered", "mean"),
            width=("width", "median"),
        )
    )
    return trials.groupby(list(keys), sort=False)["converged"].mean().to_frame().join(scores)


@dataclass(frozen=True)
class ValidationResults:
    settings: dict[str, Any]
    simulated: dict[str, list[str]]
    real: dict[str, dict[str, str]]
    aged: dict[str, str]
    test_bed: dict[str, dict[str, str]] = field(default_factory=dict)
    wrongly_told: dict[str, dict[str, str]] = field(default_factory=dict)

    @cached_property
    def trials(self) -> pd.DataFrame:
        return with_errors(
            pd.concat(
                read_table(Path(file)).assign(estimator=name)
                for name, files in self.simulated.items()
                for file in files
            )
        )

    def scores(self, *by: str) -> pd.DataFrame:
        return scores_of(self.trials, "estimator", "quantity", *by)

    @cached_property
    def test_bed_trials(self) -> pd.DataFrame:
        return read_trials(self.test_bed)

    @cached_property
    def wrongly_told_trials(self) -> pd.DataFrame:
        return read_trials(self.wrongly_told)

    @property
    def test_bed_truths(self) -> pd.Series:
        """Each stock's final depletion."""
        trials = self.test_bed_trials
        return trials[trials["quantity"] == "depletion"].groupby("stock")["truth"].first()

    @property
    def error_of_the_median(self) -> float:
        """The typical error of answering the test bed's median depletion for each of its stocks."""
        truths = self.test_bed_truths
        return float((truths.median() / truths - 1).abs().median())

    @property
    def width_of_the_truths(self) -> float:
        """That of the one interval which holds 90% of the test bed's stocks, without any data."""
        lowest, highest = self.test_bed_truths.quantile([0.05, 0.95])
        return float(highest - lowest)

    @cached_property
    def real_trials(self) -> pd.DataFrame:
        """Final depletion, with the official one as its truth."""
        rows = [
            fit.estimate("depletion")[["value", "lower", "upper"]].to_dict()
            | {"estimator": name, "converged": fit.summary["converged"], "truth": official}
            for stock, fits in self.fits.items()
            for name, fit in fits.items()
            if (official := self.official(stock).get(fit.summary["last_year"]))
        ]
        return with_errors(pd.DataFrame(rows)) if rows else pd.DataFrame()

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
