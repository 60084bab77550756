"""What a model provides. It comes in parts, so that only fitting pays to import JAX.

`definition` has `SETTINGS`, a subclass of `Stock`, and imports nothing numerical. If data files
carry settings it has `with_file_settings(tree, locate)`; for studies, `STUDY` and
`resolve_scenarios`. `data` is a `Cleaning`. `fitting` has `set_up(settings, dataset, peel)`, which
gives an `Assessment`. `report` lists `FIGURES` and `TABLES`, as functions of a `StockResults`.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice
from catchbook.results.run import RunResult
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import FitSettings

if TYPE_CHECKING:
    from catchbook.data.gauges import Gauge
    from catchbook.data.lengths.catch_at_length import CatchAtLength
    from catchbook.inference.optimum import Optimum


@dataclass(frozen=True)
class Facts:
    """What planning and `check` need to know of the data."""

    description: list[str]
    """What was read, a line for each series: years, bins, units and totals."""
    most_peels: int = 0
    """How many final years can be dropped with enough left to fit."""
    largest_catch: float | None = None
    """About the heaviest year's catch, in the biomass unit."""
    edges: list[float] | None = None


class Cleaning(Protocol):
    """With a `Stock.for_length_key`, it also has `length_key(settings, dataset)`: P(l|a)."""

    def clean(self, settings: Tree, files: Mapping[str, Path]) -> Dataset:
        """Tidy, validated tables from the files that `Stock.for_cleaning` names."""

    def check(self, settings: Tree, dataset: Dataset, strict: bool = True) -> list[Notice]:
        """Warnings where `Stock.for_fitting` and the data disagree; a SettingError if badly.

        Sensitivity runs are meant to strain the model, so without `strict` only settings that
        cannot be fitted at all are refused.
        """

    def facts(self, settings: Tree, dataset: Dataset) -> Facts: ...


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

    def fleet_catches(self, f: np.ndarray) -> dict[str, np.ndarray]:
        """That weight by fleet, where the model divides it."""

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "Future":
        """A year later. Without `f` the year is the data's last, with its observed catch.

        Recruitment varies by the standard normal `shocks`, or without them is at its mean.
        """

    def anchored(self, spawning: np.ndarray, depletion: np.ndarray) -> "Future":
        """Without its first draw, the mode, and scaled to these values in its last year."""

    def depletion_under(self, f: np.ndarray) -> np.ndarray:
        """At this year's spawning, under this year's fishing."""

    def fish(self, f: np.ndarray | None, timing: float | None) -> np.ndarray:
        """At age: those alive at this share of the year, or without one those that are caught."""

    def selecting(self, like: Any, shift: float, spr_target: float) -> "Future":
        """With another's selectivity, moved this many years of age towards older fish."""

    def taken(self, draws: np.ndarray) -> "Future":
        """These of its draws."""

    def joined(self, others: Sequence[Any]) -> "Future":
        """Its draws, and then those of the others."""


class Assessment(ABC):
    """A model set up on one stock's data. Analyses that its settings leave out need no method."""

    settings: Any
    """With a `fit` that is a `FitSettings`."""
    problem: Problem
    MOST_STARTS: ClassVar[int] = 1000
    """A model whose fits are costly can cap the starts of each refit in an analysis."""

    @property
    def fit_settings(self) -> FitSettings:
        return self.settings.fit

    @property
    def posterior_problem(self) -> Problem:
        """The density to sample, which may differ from the objective that defines the fit."""
        return self.problem

    @property
    def profiled(self) -> Mapping[str, str]:
        """The quantities to profile, each with the parameter that sets it, if that is free."""
        return {}

    @abstractmethod
    def report(self, optimum: "Optimum") -> RunResult:
        """docs/results.md lists what every model reports."""

    @abstractmethod
    def key_quantities(self, derived: Arrays) -> Arrays:
        """The scalars that uncertainty is reported for, from a batch of derived quantities."""

    def draw_tables(self, vectors: np.ndarray) -> dict[str, pd.DataFrame]:
        """The model's own summaries of posterior draws, such as series with intervals."""
        return {}

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        """For the self-test: the problem on data simulated from `vector` by each generator."""
        raise NotImplementedError

    def predict_indices(self, vector: np.ndarray) -> pd.DataFrame:
        """For the hindcast: index, year, observed and predicted, also in years that were peeled."""
        raise NotImplementedError

    def catch_at_length(self) -> "CatchAtLength":
        """For the cross-check: the lengths of the whole catch, zero where they are not known."""
        raise NotImplementedError

    def future(self, derived: Arrays, selectivity_years: int) -> Future:
        """For projections: the stock at the start of the last year, for a batch of draws."""
        raise NotImplementedError

    def gauges(self, vector: np.ndarray, derived: Arrays) -> list["Gauge"]:
        """For the closed loop: how the `future` of this one draw gives each series of the data."""
        raise NotImplementedError

    @property
    def carried_tables(self) -> Mapping[str, int]:
        """For the closed loop: yearly tables that go on at their mean over so many last years."""
        return {}

    def on_data(self, dataset: Dataset, peel: int) -> "Assessment":
        """For the closed loop: the same settings on longer data, without searching for anything."""
        raise NotImplementedError


class Experiments(Protocol):
    """`study/experiments.py`, for a model that has simulation studies.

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
