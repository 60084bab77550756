"""How a stock like the fit's would be observed."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from catchbook.data.gauges import Gauge
from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS

from ..data.observed import Observed
from ..equations.dynamics import Inputs
from ..equations.reference_points import fleet_shares
from ..settings.stock import Assumptions
from .assembly import reference_mean


def gauges(
    settings: Assumptions, observed: Observed, inputs: Inputs, derived: Arrays
) -> Iterator[Gauge]:
    last = inputs.last
    ages = observed.ages
    shares = fleet_shares(inputs, derived, np.flatnonzero(observed.catch)[-2:])

    def usual(by_year: ArrayLike) -> np.ndarray:
        return reference_mean(settings, np.asarray(by_year), last + 1)

    def selectivity(name: str) -> np.ndarray:
        if owner := dict(inputs.selectivity_of).get(name):
            return np.asarray(derived[f"selectivity:{owner}"][last])
        given = np.asarray(inputs.vulnerabilities[name])
        return given[last] if given.ndim > 1 else given

    for name, catch in inputs.catches.items():
        landed = (shares[name] * usual(catch.weight))[:, None]
        yield Gauge("catch", {"fleet": name}, "catch", landed, sd=settings.fisheries[name].sigma)
    for name, survey in inputs.indices_at_age.items():
        level = derived[f"predicted_at_age:{name}"][last]
        timing = float(survey.timing)
        reading = np.asarray(survey.reading)
        sd = derived[f"sigma_at_age:{name}"]
        yield Gauge("indices_at_age", {"index": name}, "value", reading, timing, sd, level)
        summed = reading @ derived[f"q_at_age:{name}"]
        spread = np.hypot.reduce(sd * level) / level.sum()
        yield Gauge(
            "indices", {"index": name}, "value", summed[:, None], timing, spread, level.sum()[None]
        )
    for name, index in inputs.indices.items():
        if index.fitted.any():
            yield Gauge(
                *("indices", {"index": name}, "value"),
                (selectivity(name) * usual(index.per_fish))[:, None],
                float(index.timing),
                derived[f"index_sd:{name}"][index.fitted][-1],
                derived[f"predicted_index:{name}"][last, None],
            )
    for name, sample in inputs.ages.items():
        first, oldest = observed.samples[name].ages
        reading = 1.0 * (ages.clip(max=oldest)[:, None] == np.arange(first, oldest + 1))
        if settings.compositions[name].ageing_error and observed.ageing_error is not None:
            reading = observed.ageing_error @ reading
        met = shares[name] if name in shares else selectivity(name)
        sizes = np.asarray(sample.weight * sample.sizes)
        sd = np.zeros(())
        if logistic := sample.pooling is not None:
            sd = np.sqrt(sample.logistic_variance(derived[f"proportions:{name}"])[0])
        yield Gauge(
            *("compositions", {"fleet": name}, "proportion", met[:, None] * reading),
            timing=None if sample.timing is None else float(sample.timing),
            sd=sd,
            total=1,
            fish=0 if logistic else np.median(sizes[sizes > 0][-RECENT_YEARS:]),
        )
