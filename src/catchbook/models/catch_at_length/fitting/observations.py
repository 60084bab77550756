"""Each kind of observation, as the arrays that its likelihood reads."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import jax
import numpy as np
import pandas as pd
from scipy.special import ndtr

from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.population import indices
from catchbook.population.integrated.sampling import AgeSamples, Occasions
from catchbook.population.integrated.selection import DISCARDED, NUMBERS, RETAINED, WEIGHT, ViewList
from catchbook.population.integrated.weighting import Weighting
from catchbook.population.parts import Layout, Span, floats
from catchbook.released_names.tables import PARAMETER_LABELS
from catchbook.settings.population.indices import IndexLikelihood
from catchbook.units import NUMBER

from ..data.observed import Observed, discards_of
from ..data.observed import Samples as GearSamples
from ..data.samples import FEMALE, MALE, UNSEXED
from ..equations.biology import LifeHistory
from ..equations.samples import Ages, Lengths, Samples
from ..equations.series import Discards, Lognormal, MeanWeights, Surveys
from ..settings.stock import Assumptions
from .gears import GearList
from .life_history import ogive
from .peel import Peel
from .priors import Prior, PriorList

Part = TypeVar("Part")
# Means and sds.
_LOG_PRECISION = (math.log(300), 2.0)
_LOG_MEAN_SD = (math.log(0.1), 1.0)
_LOG_DISCARD_SD = (math.log(0.3), 0.5)
_LOG_WEIGHT_SD = (math.log(0.1), 0.5)
_LARGEST_MEAN_SIZE = 1e4  # beyond it, a sample's own noise is nothing beside the other errors
_ERROR_LABELS = {
    "lengths": ("log_precision", PARAMETER_LABELS["log_mean_length_sd"]),
    "ages": ("log_age_precision", "log_mean_age_sd"),
}


class Observations:
    """Its methods are called once each. They number the views as they go."""

    def __init__(
        self,
        settings: Assumptions,
        observed: Observed,
        kept: Peel,
        life_history: LifeHistory,
        gears: GearList,
        error_priors: PriorList,
    ) -> None:
        self.views = ViewList()
        self.labels: dict[str, pd.DataFrame] = {}
        """The gear, sex and year of each sample of `lengths` and of `ages`."""
        surveys = [name for name in observed.gears if name not in observed.fleets]
        self._timings = {name: settings.indices[name].timing for name in surveys}
        self.survey_timings = sorted(set(self._timings.values()))
        self._settings = settings
        self._observed = observed
        self._kept = kept
        self._gears = gears
        self._error_priors = error_priors
        self._growth_rows = len(life_history.growth.linf)
        self._weights = np.asarray(life_history.weight_scale)

    def view(self, owner: str, row: int) -> int:
        """That of a fleet or a survey, in a year that counts from 0."""
        time = 1 + self.survey_timings.index(self._timings[owner]) if owner in self._timings else 0
        key = time * self._growth_rows + min(row, self._growth_rows - 1)
        weight = self._weights[min(row, len(self._weights) - 1)]
        return self.views.number(self._gears.curve(owner, row), key, weight)

    def lengths(self, bins: np.ndarray) -> Lengths | None:
        if not self._observed.samples:
            return None
        samples, rows = self._samples("lengths", self._observed.samples, self._observed.midpoints)
        return Lengths(samples, Occasions.of(rows, self.views), floats(bins))

    def ages(self, bins: np.ndarray) -> Ages | None:
        if not (aged := self._observed.aged):
            return None
        counts = [each.fish.shape[1] for each in aged.values()]
        samples, rows = self._samples("ages", aged, ages_of(self._settings)[: max(counts)])
        in_range = np.vstack([np.ones(len(bins)), bins.T])[rows["length_bin"]]
        return Ages(
            samples=samples,
            aged=AgeSamples.of(rows.assign(error=samples.weighting.fleet), in_range, self.views),
            ageing_errors=floats([self._ageing_error(count, max(counts)) for count in counts]),
        )

    def discards(self) -> Discards | None:
        if (rows := self._observed.discards).empty:
            return None
        return Discards(
            values=self._lognormal(rows.assign(part=DISCARDED), "log_discard_sd", _LOG_DISCARD_SD),
            fleet=pd.Index(list(self._observed.fleets)).get_indexer(rows["fleet"]),
            measure=np.where(rows["unit"].isin(NUMBER), NUMBERS, WEIGHT),
        )

    def mean_weights(self) -> MeanWeights | None:
        if (rows := self._observed.mean_weights).empty:
            return None
        is_discarded = rows["part"] == "discarded"
        rows = rows.assign(
            part=np.where(is_discarded, DISCARDED, RETAINED),
            series=rows["fleet"].mask(is_discarded, rows["fleet"].map(discards_of)),
        )
        return MeanWeights(self._lognormal(rows, "log_mean_weight_sd", _LOG_WEIGHT_SD))

    def surveys(self, layout: Layout) -> Surveys | None:
        if not (given := self._settings.indices):
            return None
        observed = self._observed
        ages = ages_of(self._settings)
        designs = []
        for name, index in given.items():
            last_year = self._kept.last_year_of(self._kept.index_years[name])
            span = Span(observed.index_years, ages, observed.years[0], last_year)
            likelihood = IndexLikelihood.taken_from(index)
            already_weighed = np.ones(1)  # by `seen_per_fish`, since weight depends on growth
            series = observed.indices[name]
            designs.append(indices.design(name, likelihood, series, already_weighed, span, layout))
        gears = [
            name if name in self._timings else index.selectivity_of for name, index in given.items()
        ]
        rows = range(observed.index_years.size)
        ogives = [ogive(index.vulnerability, ages) for index in given.values()]
        return Surveys(
            indices=_stacked([replace(design, positions=range(2)) for design in designs]),
            positions=np.array([design.positions for design in designs]),
            measure=np.array(
                [WEIGHT if each.measures == "biomass" else NUMBERS for each in given.values()]
            ),
            view=np.array(
                [[self.view(gear, row) if gear else 0 for row in rows] for gear in gears]
            ),
            has_gear=np.array(list(map(bool, gears))),
            vulnerability=None if all(gears) else _stacked(ogives),
            names=tuple(given),
        )

    def _located(self, rows: pd.DataFrame) -> pd.DataFrame:
        """From a fleet, a year and a part, the columns of an occasion."""
        rows = rows.assign(
            row=rows["year"] - self._observed.years[0], timing=rows["fleet"].map(self._timings)
        )
        return rows.assign(view=list(map(self.view, rows["fleet"], rows["row"])))

    def _lognormal(self, rows: pd.DataFrame, sd_name: str, prior: Prior) -> Lognormal:
        weighting = Weighting.of(
            rows.get("series", rows["fleet"]), rows["year"] <= self._kept.last_year
        )
        log_sds = [self._error_priors.add(f"{sd_name}:{name}", prior) for name in weighting.names]
        occasions = Occasions.of(self._located(rows), self.views)
        return Lognormal(occasions, floats(rows["value"]), np.array(log_sds), weighting)

    def _samples(
        self, kind: str, by_gear: Mapping[str, GearSamples], midpoints: np.ndarray
    ) -> tuple[Samples, pd.DataFrame]:
        """Also their occasions."""
        fish = pd.concat(
            {name: self._fish(samples) for name, samples in by_gear.items()}, names=["gear"]
        )
        rows = fish.index.to_frame(index=False)
        sizes = fish.sum(axis=1)
        last_years = {
            name: self._kept.last_year_of(samples.years) for name, samples in by_gear.items()
        }
        self.labels[kind] = rows.assign(is_fitted=rows["year"] <= rows["gear"].map(last_years))
        correlation = self._settings.lasting_misfit if kind == "lengths" else 0
        weights = _weights(self.labels[kind], correlation)
        priors = dict(zip(_ERROR_LABELS[kind], (_LOG_PRECISION, _LOG_MEAN_SD), strict=True))
        sexes = np.column_stack([rows["sex"] != MALE, rows["sex"] != FEMALE])
        samples = Samples(
            fish=floats(fish.fillna(0)),
            sexes=floats(sexes[:, : 2 if self._settings.males else 1]),
            is_bin=floats(fish.notna()),
            midpoints=floats(midpoints),
            relative_size=floats(sizes / sizes.groupby("gear").transform("mean")),
            error_positions=np.transpose(
                [self._error_priors.add_each(priors, name) for name in by_gear]
            ),
            weighting=Weighting.of(rows["gear"], weights),
        )
        discarding = {discards_of(fleet): fleet for fleet in self._observed.discard_mortality}
        part = np.where(rows["gear"].isin(discarding), DISCARDED, RETAINED)
        return samples, self._located(
            rows.assign(fleet=rows["gear"].replace(discarding), part=part)
        )

    def _fish(self, samples: GearSamples) -> pd.DataFrame:
        """A row for each sample. A model with one sex pools them."""
        labels = {
            "sex": samples.sexes if self._settings.males else UNSEXED,
            "year": samples.years,
            "length_bin": samples.length_bins,
        }
        fish = pd.DataFrame(samples.fish).assign(**labels).groupby(list(labels)).sum()
        return fish * min(_LARGEST_MEAN_SIZE / fish.sum(axis=1).mean(), 1)

    def _ageing_error(self, own_bins: int, all_bins: int) -> np.ndarray:
        """(A, B): the chance of each read age. The last of a gear's own bins is a plus group."""
        error = self._settings.ageing_error
        ages = ages_of(self._settings)
        mean = ages + np.array(error.bias or 0)
        sd = np.hypot(error.sd, error.cv * ages).clip(min=1e-6)
        below = ndtr((ages[: own_bins - 1] + 0.5 - mean[:, None]) / sd[:, None])
        return np.pad(np.diff(below, prepend=0, append=1), ((0, 0), (0, all_bins - own_bins)))


def _weights(labels: pd.DataFrame, correlation: float) -> pd.Series:
    """Kish's design effect: n years of correlated errors tell as much as n / (1 + (n − 1) ρ)."""
    fitted_years = labels["year"].where(labels["is_fitted"])
    year_count = fitted_years.groupby(labels["gear"]).transform("nunique").clip(lower=1)
    return labels["is_fitted"] / (1 + (year_count - 1) * correlation)


def _stacked(parts: list[Part]) -> Part:
    """One whose every array has a row for each of these."""
    return jax.tree.map(lambda *arrays: np.stack(arrays), *parts)
