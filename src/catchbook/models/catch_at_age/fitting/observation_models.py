"""The observation models that give data like a catch-at-age stock's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS

from ..data.observed import Observed
from ..equations.dynamics import Inputs
from ..equations.reference_points import fleet_shares
from ..settings.stock import Assumptions
from .assembly import reference_mean


def observation_models(
    settings: Assumptions, observed: Observed, inputs: Inputs, derived: Arrays
) -> Iterator[ObservationModel]:
    last = inputs.last
    shares = fleet_shares(inputs, derived, np.flatnonzero(observed.catch)[-2:])

    def usual(by_year: ArrayLike) -> np.ndarray:
        return reference_mean(settings, np.asarray(by_year), last + 1)

    for name, catch in inputs.catches.items():
        yield ObservationModel(
            table="catch",
            labels={"fleet": name},
            column="catch",
            per_fish=(shares[name] * usual(catch.weight))[:, None],
            sd=settings.fisheries[name].sigma,
        )
    for name in inputs.indices_at_age:
        yield from _survey_at_age(name, inputs, derived)
    for name, index in inputs.indices.items():
        if index.fitted.any():
            yield ObservationModel(
                table="indices",
                labels={"index": name},
                column="value",
                per_fish=(_last_selectivity(name, inputs, derived) * usual(index.per_fish))[
                    :, None
                ],
                timing=float(index.timing),
                sd=derived[f"index_sd:{name}"][index.fitted][-1],
                last_expected=derived[f"predicted_index:{name}"][last, None],
            )
    for name, sample in inputs.ages.items():
        share_met = shares[name] if name in shares else _last_selectivity(name, inputs, derived)
        is_logistic = sample.pooling is not None
        sizes = np.asarray(sample.weight * sample.sizes)
        yield ObservationModel(
            table="compositions",
            labels={"fleet": name},
            column="proportion",
            per_fish=share_met[:, None] * _age_to_bin(name, settings, observed),
            timing=None if sample.timing is None else float(sample.timing),
            sd=sample.logistic_sd(derived[f"proportions:{name}"]) if is_logistic else 0.0,
            total=1,
            sample_size=0 if is_logistic else np.median(sizes[sizes > 0][-RECENT_YEARS:]),
        )


def _last_selectivity(name: str, inputs: Inputs, derived: Arrays) -> np.ndarray:
    if owner := dict(inputs.selectivity_of).get(name):
        return np.asarray(derived[f"selectivity:{owner}"][inputs.last])
    vulnerability = np.asarray(inputs.vulnerabilities[name])
    return vulnerability[inputs.last] if vulnerability.ndim > 1 else vulnerability


def _survey_at_age(name: str, inputs: Inputs, derived: Arrays) -> Iterator[ObservationModel]:
    """Its numbers at age, and their sum, which the table of indices holds."""
    survey = inputs.indices_at_age[name]
    expected = derived[f"predicted_at_age:{name}"][inputs.last]
    sd = derived[f"sigma_at_age:{name}"]
    at_age = ObservationModel(
        table="indices_at_age",
        labels={"index": name},
        column="value",
        per_fish=np.asarray(survey.age_to_bin),
        timing=float(survey.timing),
        sd=sd,
        last_expected=expected,
    )
    yield at_age
    yield replace(
        at_age,
        table="indices",
        per_fish=(at_age.per_fish @ derived[f"q_at_age:{name}"])[:, None],
        sd=np.hypot.reduce(sd * expected) / expected.sum(),
        last_expected=expected.sum()[None],
    )


def _age_to_bin(name: str, settings: Assumptions, observed: Observed) -> np.ndarray:
    """The chance that a fish of each age is counted at each age of the fleet's table."""
    youngest, oldest = observed.samples[name].ages
    is_counted = observed.ages.clip(max=oldest)[:, None] == np.arange(youngest, oldest + 1)
    age_to_bin = is_counted.astype(float)
    if settings.compositions[name].ageing_error and observed.ageing_error is not None:
        return np.asarray(observed.ageing_error @ age_to_bin)
    return np.asarray(age_to_bin)
