"""Each kind of observation, as the arrays that its likelihood reads."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from catchbook.population.integrated.sampling import OCCASION, Ageings, AgeSamples, Occasions
from catchbook.population.integrated.selection import NUMBERS, WEIGHT, ViewList
from catchbook.population.integrated.weighting import Weighting
from catchbook.population.parts import floats

from ..data.cleaning import STOCK
from ..data.observed import Observed, Samples
from ..data.samples import PARTS
from ..equations import observations as kinds
from ..equations.biology import MIDYEAR, AgeingErrors
from ..equations.compositions import Compositions, Dirichlet
from ..equations.observations import MEASURES, Errors
from ..settings.biology import AGEING_ERROR
from ..settings.stock import Assumptions
from .curves import CurveList
from .life_history import key_times, midpoints_of, settlement_of
from .pooling import pooling_of
from .registry import Registry

_EXACT_SD = 1e-6


class Observations:
    """Its methods are called once each. They number the views and the ageing errors as they go."""

    def __init__(self, settings: Assumptions, observed: Observed, registry: Registry) -> None:
        self.settings = settings
        self.observed = observed
        self.registry = registry
        self.curves = CurveList(settings, registry)
        self.views = ViewList()
        self.weightings: dict[str, Weighting] = {}
        self.floated: dict[int, int] = {}
        self._key_times = key_times(settings)
        stock_weights = observed.weights(STOCK)
        own_weights = {name: observed.weights(name) for name in settings.fleets}
        self._weights = {n: stock_weights if own is None else own for n, own in own_weights.items()}
        self._tabled_errors = observed.tables.get(
            "ageing_errors", pd.DataFrame(columns=["error", "sd"])
        )
        is_stated = self._tabled_errors["sd"].isna().groupby(self._tabled_errors["error"]).any()
        self._given_errors = [0, *is_stated.index[~is_stated.astype(bool)]]
        self._stated_errors: dict[tuple[int, ...], int] = {}

    def view(self, fleet: str, year: int, timing: float = np.nan) -> int:
        """A sample takes the key of its subseason, and the catch that of mid-year."""
        key = MIDYEAR
        if np.isfinite(timing):
            has_begun = self._key_times <= timing + 1e-9
            key = int(np.where(has_begun, self._key_times, -1).argmax())
        weights = self._weights[fleet]
        weight_at_age = np.ones((self.observed.sexes, self.settings.oldest_age + 1))
        if weights is not None:
            weight_at_age = weights[year - self.observed.years[0]]
        is_unsettled = np.nan_to_num(timing, nan=0.5) < settlement_of(self.settings)
        return self.views.number(
            self.curves.number(fleet, year), key, weight_at_age, int(is_unsettled)
        )

    def indices(self) -> kinds.Indices | None:
        if (rows := self.observed.tables.get("indices")) is None:
            return None
        rows = self._located("index", rows.assign(fleet=rows["index"], part="retained"))
        of = self._setting(rows, "index")
        weighting = self.weightings["index"]
        names = list(weighting.names)
        indices = {name: self.settings.fleets[name].index for name in names}
        owners = {name: self._owner_of_q(name) for name in names}
        is_floated = [
            bool(index and (index.floats or not index.log_q)) for index in indices.values()
        ]
        cells = [self._index_cells(name, owners[name], year) for name, year in _fleet_years(rows)]
        for name, index in indices.items():
            if index and index.floats and index.log_q:
                position = self.registry.positions.get(f"fleets.{name}.index.log_q")
                if position is not None:
                    self.floated[position] = int((rows["fleet"] == name).argmax())
        is_fitted = rows["year"].to_numpy() <= self.registry.last_year
        return kinds.Indices(
            occasions=Occasions.of(rows, self.views),
            errors=self._errors(rows, of("error") == "lognormal", of("degrees_of_freedom")),
            measure=np.array([MEASURES.index(measure) for measure in of("measures")]),
            fishing_fleet=self._columns(rows),
            se=floats(rows["se"] + of("added_sd")),
            cells=np.transpose(cells),
            informs_q=floats((weighting.fleet == np.arange(len(names))[:, None]) & is_fitted),
            floats=np.array(is_floated),
            corrects_bias=floats(
                [bool(index and index.corrects_bias) for index in indices.values()]
            ),
            q_of=np.array([names.index(owners[name]) for name in rows["fleet"]]),
        )

    def _owner_of_q(self, name: str) -> str:
        index = self.settings.fleets[name].index
        return self._owner_of_q(index.q_of) if index and index.q_of else name

    def _index_cells(self, name: str, owner_of_q: str, year: int) -> list[int]:
        cells = []
        for fleet, part in ((owner_of_q, "log_q"), (name, "power"), (name, "extra_sd")):
            stated = getattr(self.settings.fleets[fleet].index, part)
            path = f"fleets.{fleet}.index.{part}"
            cells.append(
                self.registry.in_year(path, stated, year) if stated else self.registry.constant(0)
            )
        return cells

    def discards(self) -> kinds.Discards | None:
        if (rows := self.observed.tables.get("discards")) is None:
            return None
        rows = self._located("discards", rows.assign(month=np.nan, part="discarded"))
        of = self._setting(rows, "discards")
        in_numbers = (of("measures") == "numbers") | (self._setting(rows, "catch")("unit") != "t")
        sd = rows["se"] * np.where(of("error") == "cv", rows["value"], 1) + of("added_sd")
        return kinds.Discards(
            occasions=Occasions.of(rows, self.views),
            errors=self._errors(rows, of("error") == "lognormal", of("degrees_of_freedom")),
            fishing_fleet=self._columns(rows),
            measure=np.where(in_numbers, NUMBERS, WEIGHT),
            is_share=of("measures") == "share",
            sd=floats(sd),
        )

    def mean_sizes(self) -> kinds.MeanSizes | None:
        if (rows := self.observed.tables.get("mean_sizes")) is None:
            return None
        rows = self._located("mean_sizes", rows)
        of = self._setting(rows, "mean_sizes")
        return kinds.MeanSizes(
            occasions=Occasions.of(rows, self.views),
            errors=self._errors(rows, False, of("degrees_of_freedom")),
            is_length=(rows["measure"] == "length").to_numpy(),
            sd=floats((rows["cv"] + of("added_cv")) * rows["value"]),
        )

    def sizes_at_age(self) -> kinds.SizesAtAge | None:
        if (rows := self.observed.tables.get("sizes_at_age")) is None:
            return None
        rows = self._with_errors(self._located("sizes_at_age", rows))
        columns = [*OCCASION, "error"]
        is_held = np.column_stack([rows["sex"] != "male", rows["sex"] != "female"])
        multiplier = self._setting(rows, "sizes_at_age")("multiplier")
        return kinds.SizesAtAge(
            ageings=Ageings.of(rows.drop_duplicates(columns), self.views),
            errors=self._errors(rows.assign(value=rows["mean_length"]), False, None),
            ageing=rows.groupby(columns, sort=False, dropna=False).ngroup().to_numpy(),
            read_age=np.searchsorted(self.age_edges, rows["read_age"]),
            sexes=floats(is_held[:, : self.observed.sexes]),
            fish=floats(np.maximum(rows["fish"] * multiplier, 1e-6)),
        )

    def lengths(self) -> kinds.Lengths | None:
        if not (samples := self.observed.lengths):
            return None
        rows = self._located("lengths", samples.labels)
        return kinds.Lengths(
            occasions=Occasions.of(rows, self.views),
            bins=_shares_in_bins(floats(self.settings.population_bins), samples.edges),
            compositions=self._compositions("lengths", samples),
        )

    def ages(self) -> kinds.Ages | None:
        if not (samples := self.observed.ages):
            return None
        rows = self._with_errors(self._located("ages", samples.labels))
        edges = floats(self.settings.population_bins)
        shortest = floats(rows["shortest"].fillna(-np.inf))[:, None]
        longest = floats(rows["longest"].fillna(np.inf))[:, None]
        in_range = (edges >= shortest - 1e-9) & (edges <= longest + 1e-9)
        return kinds.Ages(
            AgeSamples.of(rows, in_range, self.views), self._compositions("ages", samples)
        )

    @property
    def age_edges(self) -> np.ndarray:
        ages = self.observed.ages
        return ages.edges if ages else floats(range(self.settings.oldest_age + 1))

    def ageing_errors(self) -> AgeingErrors:
        """Error 0 reads every age rightly."""
        ages = np.arange(self.settings.oldest_age + 1)
        means = [ages + 0.5]
        sds = [np.full(ages.size, _EXACT_SD)]
        for error in self._given_errors[1:]:
            rows = self._tabled_errors[self._tabled_errors["error"] == error]
            means.append(np.where(rows["mean"].isna(), ages + 0.5, rows["mean"]))
            sds.append(rows["sd"].to_numpy(float))
        stated = np.array(list(self._stated_errors), int).reshape(-1, len(AGEING_ERROR))
        return AgeingErrors(self.age_edges[1:], floats(means), floats(sds), stated.T)

    def _with_errors(self, rows: pd.DataFrame) -> pd.DataFrame:
        """With each ageing error by its position among the model's."""

        def position(error: int, year: int) -> int:
            if error in self._given_errors:
                return self._given_errors.index(error)
            stated = self.settings.ageing_error
            cells = self.registry.all_in_year("ageing_error", stated, AGEING_ERROR, year)
            return len(self._given_errors) + self._stated_errors.setdefault(
                cells, len(self._stated_errors)
            )

        return rows.assign(error=_for_distinct(position, rows[["error", "year"]]))

    def _compositions(self, kind: str, samples: Samples) -> Compositions:
        of = self._setting(samples.labels, kind)
        pooling = pooling_of(samples, of)
        totals = samples.fish.sum(axis=(1, 2))
        size = np.maximum(totals * of("multiplier"), of("smallest_size")) * (totals > 0)
        dirichlet = None
        if (positions := np.flatnonzero(of("dirichlet"))).size:
            self.registry.soft_bounds = self.settings.weights.soft_bounds
            thetas = [
                self.registry.steady(f"dirichlet.{name}", self.settings.dirichlet[name])
                for name in of("dirichlet")[positions]
            ]
            self.registry.soft_bounds = False
            scale = np.where(of("dirichlet_form") == "linear", np.maximum(size, 1e-6), 1)
            dirichlet = Dirichlet(positions, np.array(thetas), floats(scale[positions]))
        return Compositions(pooling, pooling.shares(samples.fish), floats(size), dirichlet)

    def _located(self, term: str, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows with the columns of an occasion. Their weights are kept as the term's."""
        weights = self._setting(rows, term)("weight") * (rows["year"] <= self.registry.last_year)
        self.weightings[term] = Weighting.of(rows["fleet"], weights)
        rows = rows.assign(
            row=rows["year"] - self.observed.years[0],
            timing=(rows["month"].astype(float) - 1) / 12,
            part=rows["part"].map(PARTS.index),
        )
        return rows.assign(view=_for_distinct(self.view, rows[["fleet", "year", "timing"]]))

    def _setting(self, rows: pd.DataFrame, series: str) -> Callable[[str], np.ndarray]:
        """A function that gives, for each row, one setting of its fleet's series."""
        fleet, names = pd.factorize(rows["fleet"])

        def of(setting: str) -> np.ndarray:
            get = attrgetter(f"{series}.{setting}")
            return np.array([get(self.settings.fleets[name]) for name in names])[fleet]

        return of

    def _columns(self, rows: pd.DataFrame) -> np.ndarray:
        """Each row's fleet among those with a catch."""
        return np.asarray(pd.Index(self.observed.fishing_fleets).get_indexer(rows["fleet"]).clip(0))

    @staticmethod
    def _errors(rows: pd.DataFrame, is_lognormal: Any, degrees_of_freedom: Any) -> Errors:
        freedom = np.nan_to_num(np.broadcast_to(degrees_of_freedom, len(rows)).astype(float))
        return Errors(floats(rows["value"]), np.full(len(rows), is_lognormal), freedom)


def _shares_in_bins(population_edges: np.ndarray, data_edges: np.ndarray) -> np.ndarray:
    """(G, L): the share of each population bin in each of the data's, whose ends take the tails."""
    widths = 2 * (midpoints_of(population_edges) - population_edges)
    below = ((data_edges[1:] - population_edges[:, None]) / widths[:, None]).clip(0, 1)
    return np.asarray(np.diff(below, prepend=0, append=1))


def _fleet_years(rows: pd.DataFrame) -> list[tuple[str, int]]:
    return list(zip(rows["fleet"], rows["year"].tolist(), strict=True))


def _for_distinct(function: Callable[..., int], arguments: pd.DataFrame) -> np.ndarray:
    """The function of each row, called once for rows that are alike."""
    group = arguments.groupby(list(arguments), sort=False, dropna=False).ngroup().to_numpy()
    distinct = arguments.drop_duplicates().itertuples(index=False)
    return np.array([function(*row) for row in distinct])[group]
