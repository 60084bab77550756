"""How a stock like the fit's would be observed."""

from collections.abc import Iterator

import numpy as np

from catchbook.data.gauges import Gauge
from catchbook.inference.batch import Batch
from catchbook.inference.delta import Arrays

from ..data.observed import Observed
from ..data.samples import FEMALE, MALE
from ..equations.dynamics import Inputs
from ..equations.gears import length_scores
from ..equations.readings import readings
from ..equations.reference_points import REFERENCE_YEARS


def gauges(
    observed: Observed, inputs: Inputs, vector: np.ndarray, derived: Arrays
) -> Iterator[Gauge]:
    found = {name: own[0] for name, own in Batch([inputs]).map(readings, vector[None]).items()}
    numbers = derived["last_numbers"]
    last = observed.years.size - 1
    recent = np.asarray(inputs.recent)[-REFERENCE_YEARS:]
    # Each fleet's part of F at age is in proportion to its recent removals.
    fishing = []
    per_fish = []
    for n, gear in enumerate(observed.fleets.values()):
        fish, weight = (found[f"{kind}:{gear}"].ravel() + 1e-100 for kind in ("fish", "weight"))
        per_fish.append(np.ones(fish.size) if observed.in_numbers[-1, n] else weight / fish)
        fishing.append(fish * observed.removed[recent, n].sum() / (numbers @ (fish * per_fish[-1])))
    shares = np.array(fishing) / np.sum(fishing, axis=0)
    for name, share, own in zip(observed.fleets, shares, per_fish, strict=True):
        yield Gauge("catch", {"fleet": name}, "removed", (share * own)[:, None])
    for name, survey in inputs.surveys.items():
        if survey.index.fitted.any():
            yield Gauge(
                *("indices", {"index": name}, "value", found[f"index:{name}"].reshape(-1, 1)),
                float(survey.index.timing),
                derived[f"index_sd:{name}"][survey.index.fitted][-1],
                derived[f"predicted_index:{name}"][last, None],
            )
    for name, samples in observed.samples.items():
        timing = inputs.gears[name].timing
        lengths = found[f"lengths:{name}"]
        met = found[f"fish:{name}"]
        if timing is None:
            own = shares[[gear == name for gear in observed.fleets.values()]].sum(axis=0)
            if not own.any():
                continue
            met = own.reshape(met.shape)
        size, tilt = found[f"errors:{name}"][-2:]
        for n in np.flatnonzero(samples.years == samples.years.max()).tolist():
            sex = samples.sexes[n]
            kept = {FEMALE: [1, 0], MALE: [0, 1]}.get(sex, [1, 1]) if len(met) > 1 else [1]
            reading = ((met * np.c_[kept])[..., None] * lengths).reshape(numbers.size, -1)
            usual = samples.fish[n, None] / samples.fish[n].sum()
            yield Gauge(
                *("length_samples", {"gear": name, "sex": sex}, "fish", reading),
                timing=None if timing is None else float(timing),
                total=samples.fish[n].sum(),
                fish=size,
                tilt=tilt * np.nan_to_num(length_scores(usual, inputs.midpoints)[0]),
            )
