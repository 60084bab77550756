"""Each gear's parameters, priors and samples."""

import math

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.population.parts import Layout, floats

from ..data.observed import Observed
from ..data.samples import FEMALE, MALE, UNSEXED
from ..equations.gears import BUMPS, SHAPE, Gear
from ..settings.fleets import Selectivity
from ..settings.stock import Assumptions

USUAL_CHANGE = 0.02
ROUGHNESS = 0.3
PRIORS = {
    "log_length50": (math.nan, 0.4),
    "log_width": (math.log(0.25), 0.7),
    "log_dome": (math.log(0.7), 1.0),
    "male_offset": (0.0, 0.15),
    "log_precision": (math.log(300), 2.0),
    "log_tilt": (math.log(0.1), 1.0),
}
"""Means and sds. That of the length at 50% is the lower quartile of the gear's fish."""
_NO_DOME = -10.0
_LARGEST_MEAN_SIZE = 1e4  # beyond it, a sample's own noise is nothing beside the other errors


def design(name: str, settings: Assumptions, observed: Observed, last: int, layout: Layout) -> Gear:
    """Samples after the year `last` are masked."""
    given = settings.selectivity.get(name, Selectivity())
    fishes = name in observed.fleets.values()
    years, sexes, fish = _samples(settings, observed, name)
    used = years <= last
    pooled = fish[used if used.any() else ...].sum(axis=0).cumsum()
    quartile = np.interp(0.25, np.append(0, pooled / pooled[-1]), observed.edges)
    prior = PRIORS | {"log_length50": (math.log(quartile), PRIORS["log_length50"][1])}
    if not given.domed:
        prior["log_dome"] = _NO_DOME, 1.0
    free = {"log_dome": given.domed, "male_offset": not sexes.all()}
    shape = layout.add_all(
        Parameter(f"{part}:{name}", mean, min(sd / 3, 0.3), free.get(part, True))
        for part, (mean, sd) in prior.items()
    )

    knots = np.unique(years) if fishes and given.change != 0 else years[:1]
    walk = np.tri(knots.size, knots.size - 1, -1) * np.sqrt(np.diff(knots))
    fitted_knots = max((knots <= last).sum(), 1)
    return Gear(
        floats([prior[part] for part in SHAPE]).T,
        floats(settings.growth.linf),
        floats(walk - walk[:fitted_knots].mean(axis=0)),
        floats(USUAL_CHANGE if isinstance(given.change, str) else given.change),
        floats(ROUGHNESS),
        abs(observed.index_years[:, None] - knots[:fitted_knots]).argmin(axis=1),
        None if fishes else floats(settings.indices[name].timing),
        years - observed.years[0],
        floats(sexes),
        floats(fish * min(_LARGEST_MEAN_SIZE / fish.sum(axis=1).mean(), 1)),
        floats(used),
        shape,
        layout.add_series(f"step:{name}", knots[1:], 0, 1),
        layout.add_series(f"bump:{name}", range(BUMPS.size), 0, 1),
    )


def _samples(
    settings: Assumptions, observed: Observed, name: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each sample's year, the sexes in it, and its fish. A model with one sex pools them."""
    samples = observed.samples[name]
    if settings.males:
        members = {FEMALE: [1, 0], MALE: [0, 1], UNSEXED: [1, 1]}
        return samples.years, np.array([members[sex] for sex in samples.sexes]), samples.fish
    years = np.unique(samples.years)
    return years, np.ones((years.size, 1)), (years[:, None] == samples.years) @ samples.fish
