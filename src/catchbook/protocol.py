"""What a model provides. It comes in parts, so that only fitting pays to import JAX.

- `definition` has `SETTINGS`, a subclass of `Stock`, and imports nothing numerical. If data files
  carry settings, it also has `with_file_settings(tree, locate)`. For simulation studies it has
  `STUDY` and `resolve_scenarios`.
- `data` has the functions of `Cleaning`.
- `fitting` has `set_up(settings, dataset, peel)`, which gives an `Assessment`.
- `report` lists `FIGURES` and `TABLES`, as functions of a `StockResults`.

Settings reach a model as plain data, as a run's `settings.json` holds them. A function under
`validating_settings` receives them as the class that it declares.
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
from catchbook.settings.analyses import Projections
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import FitSettings

if TYPE_CHECKING:
    from catchbook.data.lengths.catch_at_length import CatchAtLength
    from catchbook.data.observation_model import ObservationModel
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
    """The edges of the length bins, in a model that has them."""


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
    """A stock that can be fished year by year, in a projection or as an operating model.

    It holds many draws of the stock. Every array, `f` included, has one value for each draw.
    """

    @property
    def depletion(self) -> np.ndarray:
        """This year's spawning biomass over its unfished level."""

    @property
    def target_f(self) -> np.ndarray:
        """The fishing mortality at the SPR target, or NaN where there is none."""

    @property
    def recent_catch(self) -> np.ndarray:
        """The mean catch of the last years of data, in the biomass unit."""

    def f_at(self, exploitation: float) -> np.ndarray:
        """The fishing mortality that takes this share of the most selected fish."""

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        """The weight that a fishing mortality would take this year."""

    def fleet_catches(self, f: np.ndarray) -> dict[str, np.ndarray]:
        """The same weight by fleet, where the model divides it."""

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "Future":
        """The stock a year later. Without `f`, the year is the data's last, with its known catch.

        Recruitment varies by the standard normal `shocks`. Without them it is at its mean.
        """

    def anchored(self, spawning: np.ndarray, depletion: np.ndarray) -> "Future":
        """The draws scaled to these values in the last year of data, less the first, the mode."""

    def depletion_under(self, f: np.ndarray) -> np.ndarray:
        """The depletion at this year's spawning, if the stock is fished at `f` until then."""

    def fish(self, f: np.ndarray | None, timing: float | None) -> np.ndarray:
        """The numbers at age (draws, ages) that an observation model meets.

        They are the fish alive at the share `timing` of the year, or without one, the fish caught.
        """

    def selecting(self, like: Any, shift: float, spr_target: float) -> "Future":
        """This stock with the selectivity of another, moved `shift` years towards older fish."""

    def taken(self, draws: np.ndarray) -> "Future":
        """The draws at these positions."""

    def joined(self, others: Sequence[Any]) -> "Future":
        """These draws, followed by those of the other stocks."""


class AgedFuture(Future, Protocol):
    """A future that can be held against absolute reference points. Its `f` is Fbar."""

    @property
    def spawning(self) -> np.ndarray:
        """This year's spawning biomass, if the stock is fished at its usual F until then."""

    @property
    def recruits(self) -> np.ndarray: ...

    @property
    def usual_f(self) -> np.ndarray:
        """This year's F if nothing is changed: as estimated, or else as last year's."""

    def spawning_under(self, f: np.ndarray) -> np.ndarray:
        """This year's spawning biomass, if the stock is fished at `f` until then."""

    def landings_at(self, f: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The landed parts of the catch's weight and of `f`, where the model knows them."""

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "AgedFuture": ...


class Assessment(ABC):
    """A model set up on one stock's data. Analyses that its settings leave out need no method."""

    settings: Any
    """The model's own class of assumptions, whose `fit` is a `FitSettings`."""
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
    def blended_year_classes(self) -> tuple[str, list[str]] | None:
        """The names of ln R₀ and of the recruitment deviations, if the data cannot tell year
        classes apart. They are then sampled on a scale that suits that."""
        return None

    @property
    def profiled(self) -> Mapping[str, str]:
        """The quantities to profile, each with the parameter that sets it, if that is free."""
        return {}

    @abstractmethod
    def report(self, optimum: "Optimum") -> RunResult:
        """The fit as result tables. docs/results.md lists what every model reports."""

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

    def future_by(self, design: Projections, derived: Arrays) -> Future:
        """The same, for a model whose future depends on more of the settings than that one."""
        return self.future(derived, design.selectivity_years)

    def observation_models(self, vector: np.ndarray, derived: Arrays) -> list["ObservationModel"]:
        """For an MSE: how the `future` of this one draw gives each series of the data."""
        raise NotImplementedError

    @property
    def carried_tables(self) -> Mapping[str, int]:
        """For an MSE: yearly tables, such as weights, that go on at a mean of so many years."""
        return {}

    def on_data(self, dataset: Dataset, peel: int) -> "Assessment":
        """For an MSE: the same settings on longer data, without searching for anything."""
        raise NotImplementedError


class Experiments(Protocol):
    """`study/experiments.py`, for a model that has simulation studies.

    In a `CONDITIONED` study, a scenario's `basis` is the stock's dataset. Its `source_fit` is the
    stock's own base fit.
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
