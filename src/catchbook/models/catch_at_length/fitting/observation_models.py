"""The observation models that give data like a catch-at-length stock's."""

from collections.abc import Iterator

import numpy as np

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.batch import evaluated
from catchbook.inference.delta import Arrays

from ..data.observed import Observed
from ..data.samples import FEMALE, MALE
from ..equations.dynamics import Inputs
from ..equations.gears import length_scores
from ..equations.reference_points import REFERENCE_YEARS
from ..equations.sampling import GearSampling, Sampling, last_year_sampling

_SEXES_IN = {FEMALE: [1, 0], MALE: [0, 1]}


def observation_models(
    observed: Observed, inputs: Inputs, vector: np.ndarray, derived: Arrays
) -> Iterator[ObservationModel]:
    sampling: Sampling = evaluated(last_year_sampling, inputs, vector)
    shares, removed_per_fish = _fleet_shares(observed, inputs, sampling, derived["last_numbers"])
    for fleet, share, per_fish in zip(observed.fleets, shares, removed_per_fish, strict=True):
        yield ObservationModel("catch", {"fleet": fleet}, "removed", (share * per_fish)[:, None])
    for name, survey in inputs.surveys.items():
        if survey.index.fitted.any():
            yield ObservationModel(
                table="indices",
                labels={"index": name},
                column="value",
                per_fish=np.reshape(sampling.indices[name], (-1, 1)),
                timing=float(survey.index.timing),
                sd=derived[f"index_sd:{name}"][survey.index.fitted][-1],
                last_expected=derived[f"predicted_index:{name}"][observed.years.size - 1, None],
            )
    for name in observed.samples:
        gear = sampling.gears[name]
        share_met = np.asarray(gear.selectivity)
        if inputs.gears[name].timing is None:
            uses_gear = [fleet_gear == name for fleet_gear in observed.fleets.values()]
            share_met = shares[uses_gear].sum(axis=0).reshape(share_met.shape)
        if share_met.any():
            yield from _length_samples(name, observed, inputs, gear, share_met)


def _fleet_shares(
    observed: Observed, inputs: Inputs, sampling: Sampling, numbers: np.ndarray
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Each fleet's share of F at age, and what one fish adds to its removals.

    The shares are in proportion to the fleets' recent removals.
    """
    recent = np.asarray(inputs.recent)[-REFERENCE_YEARS:]
    fishing = []
    removed_per_fish = []
    for fleet, gear in enumerate(observed.fleets.values()):
        selectivity = np.ravel(sampling.gears[gear].selectivity) + 1e-100
        selected_weight = np.ravel(sampling.gears[gear].selected_weight) + 1e-100
        is_in_numbers = observed.in_numbers[-1, fleet]
        per_fish = np.ones(selectivity.size) if is_in_numbers else selected_weight / selectivity
        available = numbers @ (selectivity * per_fish)
        fishing.append(selectivity * observed.removed[recent, fleet].sum() / available)
        removed_per_fish.append(per_fish)
    return np.array(fishing) / np.sum(fishing, axis=0), removed_per_fish


def _length_samples(
    name: str, observed: Observed, inputs: Inputs, gear: GearSampling, share_met: np.ndarray
) -> Iterator[ObservationModel]:
    """One like each of the gear's samples in its last year. `share_met` is by sex and age."""
    samples = observed.samples[name]
    timing = inputs.gears[name].timing
    has_two_sexes = len(share_met) > 1
    for sample in np.flatnonzero(samples.years == samples.years.max()).tolist():
        sex = samples.sexes[sample]
        sexes_in = np.array(_SEXES_IN.get(sex, [1, 1]) if has_two_sexes else [1])
        per_fish = (share_met * sexes_in[:, None])[..., None] * np.asarray(gear.lengths)
        fish = samples.fish[sample]
        (scores,) = length_scores(fish[None] / fish.sum(), inputs.midpoints)
        yield ObservationModel(
            table="length_samples",
            labels={"gear": name, "sex": sex},
            column="fish",
            per_fish=per_fish.reshape(share_met.size, -1),
            timing=None if timing is None else float(timing),
            total=fish.sum(),
            sample_size=float(gear.effective_size),
            shared_error=float(gear.mean_length_sd) * np.nan_to_num(scores),
        )
