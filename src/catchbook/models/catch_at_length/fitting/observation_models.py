"""The observation models that continue a stock's catches, indices, lengths and ages."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from jax import Array

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.batch import evaluated
from catchbook.inference.delta import Arrays
from catchbook.model_parts.integrated.last_gears import LastGears
from catchbook.population.integrated.cohorts import Stock
from catchbook.population.integrated.sampling import Occasions

from ..data.observed import Observed, Samples
from ..data.samples import FEMALE, MALE
from ..equations.derived import details
from ..equations.objective import Inputs
from ..equations.samples import bin_scores
from .assembly import Assembled

_SEXES_IN = {FEMALE: [1, 0], MALE: [0, 1]}


def _stock_and_surveys(vector: Array, inputs: Inputs) -> tuple[Stock, Array | None]:
    stock, fish, _ = inputs.population.run(vector)
    return stock, inputs.surveys.seen_per_fish(stock, fish)[:, -2] if inputs.surveys else None


def observation_models(
    observed: Observed, assembled: Assembled, vector: np.ndarray, derived: Arrays
) -> Iterator[ObservationModel]:
    inputs: Inputs = assembled.problem.inputs
    stock, seen_per_fish = evaluated(_stock_and_surveys, inputs, vector)
    gears = LastGears(stock, inputs.population.views.key_of_each, np.asarray(inputs.recent))
    for column, fleet in enumerate(observed.fleets):
        yield ObservationModel("catch", {"fleet": fleet}, "removed", gears.catch(column))
    surveys = inputs.surveys
    indices = {name: surveys.index(name) for name in surveys.names} if surveys else {}
    for row, (name, index) in enumerate(indices.items()):
        if index.fitted.any():
            yield ObservationModel(
                table="indices",
                labels={"index": name},
                column="value",
                per_fish=gears.by_forecast_fish(seen_per_fish[row]),
                timing=float(index.timing),
                sd=derived[f"index_sd:{name}"][index.fitted][-1],
                last_expected=derived[f"predicted_index:{name}"][observed.years.size - 1, None],
            )
    sampler = _Sampler(observed, assembled, gears, evaluated(details, inputs, vector))
    yield from sampler.lengths()
    yield from sampler.ages()


class _Sampler:
    """It gives one observation model like each of a gear's samples in its last year."""

    def __init__(
        self, observed: Observed, assembled: Assembled, gears: LastGears, details: Arrays
    ) -> None:
        self._observed = observed
        self._inputs: Inputs = assembled.problem.inputs
        self._labels = assembled.sample_labels
        self._gears = gears
        self._details = details
        fishing = [
            gear for gear, rate in zip(observed.fleets.values(), gears.rates, strict=True) if rate
        ]
        self._closed = set(observed.fleets.values()) - set(fishing)

    def lengths(self) -> Iterator[ObservationModel]:
        if not (lengths := self._inputs.lengths):
            return
        for gear, samples, sample, row in self._last_samples("lengths", self._observed.samples):
            at_length, timing = self._sampled(lengths.occasions, row)
            labels = {"gear": gear, "sex": samples.sexes[sample]}
            per_fish = at_length @ lengths.bins
            yield self._model("lengths", labels, samples.fish[sample], row, per_fish, timing)

    def ages(self) -> Iterator[ObservationModel]:
        if not (ages := self._inputs.ages):
            return
        aged = ages.aged
        for gear, samples, sample, row in self._last_samples("ages", self._observed.aged):
            at_length, timing = self._sampled(aged.ageings.occasions, aged.ageing[row])
            fish = samples.fish[sample]
            in_range = at_length @ aged.ranges[:, aged.length_range[row]]
            read = ages.ageing_errors[aged.ageings.error[aged.ageing[row]], :, : fish.size]
            labels = {
                "gear": gear,
                "sex": samples.sexes[sample],
                "length_bin": samples.length_bins[sample],
            }
            yield self._model("ages", labels, fish, row, in_range[..., None] * read, timing)

    def _last_samples(
        self, kind: str, by_gear: Mapping[str, Samples]
    ) -> Iterator[tuple[str, Samples, int, int]]:
        """Each with its place among its gear's, and the row of the fit that holds it."""
        labels = self._labels[kind]
        for gear, samples in by_gear.items():
            if gear in self._closed:
                continue
            last_year = samples.years.max()
            rows = labels[(labels["gear"] == gear) & (labels["year"] == last_year)]
            for sample in np.flatnonzero(samples.years == last_year).tolist():
                yield gear, samples, sample, _row_holding(rows, samples, sample)

    def _sampled(self, occasions: Occasions, row: int) -> tuple[np.ndarray, float | None]:
        is_all_year = bool(occasions.is_all_year[row])
        view, part = int(occasions.view[row]), int(occasions.part[row])
        timing = None if is_all_year else float(occasions.timing[row])
        return self._gears.at_length(view, part, is_all_year), timing

    def _model(
        self,
        kind: str,
        labels: dict[str, str],
        fish: np.ndarray,
        row: int,
        per_fish: np.ndarray,
        timing: float | None,
    ) -> ObservationModel:
        if len(per_fish) == 2:
            per_fish = per_fish * np.array(_SEXES_IN.get(labels["sex"], [1, 1]))[:, None, None]
        midpoints = self._inputs.compositions[kind].samples.midpoints[: fish.size]
        (scores,) = bin_scores(fish[None] / fish.sum(), midpoints)
        return ObservationModel(
            table=f"{kind.removesuffix('s')}_samples",
            labels=labels,
            column="fish",
            per_fish=self._gears.by_forecast_fish(per_fish),
            timing=timing,
            total=fish.sum(),
            sample_size=float(self._details[f"effective_sizes:{kind}"][row]),
            shared_error=float(self._details[f"mean_sd:{kind}"][row]) * np.nan_to_num(scores),
        )


def _row_holding(rows: pd.DataFrame, samples: Samples, sample: int) -> int:
    """A model with one sex has pooled the sexes."""
    rows = rows[rows["length_bin"] == samples.length_bins[sample]]
    of_its_sex = rows[rows["sex"] == samples.sexes[sample]]
    return int((of_its_sex if len(of_its_sex) else rows).index[0])
