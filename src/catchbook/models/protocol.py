"""What a model provides. It comes in three modules, so that only fitting pays to import JAX."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.data.dataset import Dataset
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.notices import Notice
from catchbook.run_result import RunResult
from catchbook.settings.stock import FitSettings, Stock
from catchbook.settings.study import Study

Tree = dict[str, Any]


class Definition(Protocol):
    """`definition.py`, with `standard_runs.yaml` beside it. Imports nothing numerical."""

    @property
    def SETTINGS(self) -> type[Stock]: ...

    @property
    def STUDY(self) -> type[Study] | None:
        """A model with studies also has `resolve_scenarios` here, and `experiments.py`."""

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
        """P(l|a) as a long table, from `Stock.for_length_key` or `Stock.for_fitting`."""

    def describe(self, dataset: Dataset) -> list[str]:
        """What was read, a line for each series: years, bins, units and totals."""

    def largest_catch(self, settings: Tree, dataset: Dataset) -> float | None:
        """About the heaviest year's catch, in the biomass unit, from `Stock.for_fitting`."""

    def length_edges(self, dataset: Dataset) -> list[float]: ...

    def most_peels(self, dataset: Dataset) -> int:
        """How many final years can be dropped with enough left to fit."""


class Future(Protocol):
    """A stock that can be fished year by year. Every array has one value for each draw."""

    @property
    def depletion(self) -> np.ndarray: ...

    @property
    def target_f(self) -> np.ndarray:
        """The fishing mortality at the SPR target; NaN where there is none."""

    @property
    def recent_catch(self) -> np.ndarray: ...

    def f_at(self, exploitation: float) -> np.ndarray:
        """The fishing mortality that takes this share of the most selected fish."""

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        """The weight that a fishing mortality would take this year."""

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "Future":
        """A year later. Without `f` the year is the data's last, with its observed catch.

        Recruitment varies by the standard normal `shocks`, or without them is at its mean.
        """


class Assessment(Protocol):
    """A model set up on one stock's data."""

    @property
    def problem(self) -> Problem: ...

    @property
    def fit_settings(self) -> FitSettings: ...

    @property
    def posterior_problem(self) -> Problem:
        """The density to sample, which may differ from the objective that defines the fit."""

    @property
    def profiled(self) -> Mapping[str, str]:
        """The quantities to profile, each with the parameter that sets it."""

    def report(self, optimum: Optimum) -> RunResult: ...

    def key_quantities(self, derived: Arrays) -> Arrays:
        """The scalars that uncertainty is reported for, from a batch of derived quantities."""

    def draw_tables(self, vectors: np.ndarray) -> dict[str, pd.DataFrame]:
        """The model's own summaries of posterior draws, such as series with intervals."""

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        """The problem again, on data simulated from `vector` by each generator."""


class ThroughTime(Assessment, Protocol):
    """An assessment with years, which can also be peeled, hindcast and projected."""

    def predict_indices(self, vector: np.ndarray) -> pd.DataFrame:
        """Columns index, year, observed and predicted, including the years that a peel dropped."""

    def future(self, derived: Arrays, selectivity_years: int) -> Future:
        """The stock at the start of the last year of data, for a batch of draws."""


class Estimation(Protocol):
    """`estimation.py`."""

    def set_up(
        self, settings: Tree, dataset: Dataset, length_key: pd.DataFrame, peel: int = 0
    ) -> Assessment: ...


class Experiments(Protocol):
    """`experiments.py`, for a model that has simulation studies.

    In a `CONDITIONED` study, a scenario's `basis` is the stock's dataset, lent its own base fit.
    """

    def trials(
        self, scenario: Tree, estimator: str, generators: Sequence[Generator]
    ) -> tuple[list[Problem], Arrays]:
        """A problem on the data simulated by each generator, and the true `outcomes` of each."""

    def outcomes(self, scenario: Tree, estimator: str, derived: Arrays) -> Arrays:
        """From a batch of derived quantities: scalars, and `selectivity` by year and age."""


class Choices(Experiments, Protocol):
    """Experiments that choose between models. Their scenarios say how many `peels` to make."""

    def peeled(
        self, scenario: Tree, estimator: str, generators: Sequence[Generator], peel: int
    ) -> list[Problem]:
        """The problems of `trials`, without their last years."""

    def is_data(self, term: str) -> bool:
        """Whether a part of the objective is a likelihood, not a prior or a penalty."""

    def misfits(self, problem: Problem, derived: Arrays) -> dict[str, float]:
        """One fit's root mean square residuals, by name."""
