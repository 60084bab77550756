"""What a model provides. It comes in three modules, so that only fitting pays to import JAX."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Protocol

import pandas as pd

from catchbook.data.dataset import Dataset
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.notices import Notice
from catchbook.run_result import RunResult
from catchbook.settings.stock import FitSettings, Stock

Tree = dict[str, Any]


class Definition(Protocol):
    """`definition.py`, with `standard_runs.yaml` beside it. Imports nothing numerical."""

    @property
    def SETTINGS(self) -> type[Stock]: ...

    def with_file_settings(self, tree: Tree, locate: Callable[[str], Path]) -> Tree:
        """The settings, completed by any that the stock's data files carry."""


class Cleaning(Protocol):
    """`cleaning.py`."""

    def clean(self, settings: Tree, files: Mapping[str, Path]) -> Dataset:
        """Tidy, validated tables from the files that `Stock.for_cleaning` names."""

    def check(self, settings: Tree, dataset: Dataset, strict: bool = True) -> list[Notice]:
        """Warnings where `Stock.for_fitting` and the data disagree; a SettingError if badly.

        Sensitivity runs are meant to strain the model, so without `strict` only settings that
        cannot be fitted at all are refused.
        """

    def length_key(self, settings: Tree, dataset: Dataset) -> pd.DataFrame:
        """P(l|a) as a long table."""

    def describe(self, dataset: Dataset) -> list[str]:
        """What was read, a line for each series: years, bins, units and totals."""

    def most_peels(self, dataset: Dataset) -> int:
        """How many final years can be dropped with enough left to fit."""


class Assessment(Protocol):
    """A model set up on one stock's data."""

    @property
    def problem(self) -> Problem: ...

    @property
    def fit_settings(self) -> FitSettings: ...

    def report(self, optimum: Optimum) -> RunResult: ...


class Estimation(Protocol):
    """`estimation.py`."""

    def set_up(
        self, settings: Tree, dataset: Dataset, length_key: pd.DataFrame, peel: int = 0
    ) -> Assessment: ...
