"""Each gear's parameters, priors and samples."""

import math

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.population.parts import Layout, floats
from catchbook.released_names.tables import PARAMETER_LABELS

from ..data.observed import Observed
from ..data.samples import FEMALE, MALE, UNSEXED
from ..equations.gears import KNOTS, Gear, GearParameters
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
    "log_mean_length_sd": (math.log(0.1), 1.0),
}
"""Means and sds. That of the length at 50% is the lower quartile of the gear's fish."""
_NO_DOME = -10.0
_LARGEST_MEAN_SIZE = 1e4  # beyond it, a sample's own noise is nothing beside the other errors


def design(name: str, settings: Assumptions, observed: Observed, last: int, layout: Layout) -> Gear:
    """Samples after the year `last` are masked."""
    selectivity = settings.selectivity.get(name, Selectivity())
    is_fleet = name in observed.fleets.values()
    years, sexes, fish = _samples(settings, observed, name)
    is_used = years <= last
    priors = _priors(selectivity, fish[is_used] if is_used.any() else fish, observed.edges)
    is_free = {"log_dome": selectivity.domed, "male_offset": not sexes.all()}
    parameters = [
        Parameter(
            f"{PARAMETER_LABELS.get(part, part)}:{name}",
            start=mean,
            spread=min(sd / 3, 0.3),
            free=is_free.get(part, True),
        )
        for part, (mean, sd) in priors.items()
    ]
    prior_means, prior_sds = np.transpose([priors[part] for part in GearParameters._fields])

    walk_years = np.unique(years) if is_fleet and selectivity.change != 0 else years[:1]
    walk = np.tri(walk_years.size, walk_years.size - 1, -1) * np.sqrt(np.diff(walk_years))
    kept = max((walk_years <= last).sum(), 1)
    change = USUAL_CHANGE if isinstance(selectivity.change, str) else selectivity.change
    knot_label = f"{PARAMETER_LABELS['knot_deviation']}:{name}"
    return Gear(
        prior_means=floats(prior_means),
        prior_sds=floats(prior_sds),
        linf=floats(settings.growth.linf),
        walk=floats(walk - walk[:kept].mean(axis=0)),
        change=floats(change),
        roughness=floats(ROUGHNESS),
        row_of_year=abs(observed.index_years[:, None] - walk_years[:kept]).argmin(axis=1),
        timing=None if is_fleet else floats(settings.indices[name].timing),
        year=years - observed.years[0],
        sexes=floats(sexes),
        fish=floats(fish * min(_LARGEST_MEAN_SIZE / fish.sum(axis=1).mean(), 1)),
        used=floats(is_used),
        shape=layout.add_all(parameters),
        steps=layout.add_series(f"step:{name}", walk_years[1:], start=0, spread=1),
        knot_deviations=layout.add_series(knot_label, range(KNOTS.size), start=0, spread=1),
    )


def _priors(
    selectivity: Selectivity, fish: np.ndarray, edges: np.ndarray
) -> dict[str, tuple[float, float]]:
    cumulative = fish.sum(axis=0).cumsum()
    lower_quartile = np.interp(0.25, np.append(0, cumulative / cumulative[-1]), edges)
    _, length50_sd = PRIORS["log_length50"]
    priors = PRIORS | {"log_length50": (math.log(lower_quartile), length50_sd)}
    if not selectivity.domed:
        priors["log_dome"] = (_NO_DOME, 1.0)
    return priors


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
