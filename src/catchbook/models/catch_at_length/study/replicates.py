"""New removals, samples and series around a fit, for the self-test."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from catchbook.inference.delta import Arrays
from catchbook.population.parts import floats

from ..equations.objective import SHORTFALL_SD, Inputs
from ..equations.samples import Samples, bin_scores
from ..equations.series import Surveys


def redrawn(inputs: Inputs, at_fit: Arrays, random: Generator) -> Inputs:
    """`at_fit` holds the fit's derived quantities and details."""
    drawn: dict[str, object] = {}
    for name, kind in inputs.compositions.items():
        drawn[name] = kind._replace(samples=_samples(name, kind.samples, at_fit, random))
    for name, series in inputs.yearly_values.items():
        observed = random.lognormal(np.log(at_fit[f"predicted:{name}"]), at_fit[f"sd:{name}"])
        drawn[name] = series._replace(values=series.values._replace(observed=observed))
    if inputs.surveys:
        drawn["surveys"] = _surveys(inputs.surveys, at_fit, random)
    population = inputs.population
    if population.method != "pope":  # which takes the catch as known
        catch = population.fleets.catch
        errors = SHORTFALL_SD * random.standard_normal(catch.shape) - at_fit["shortfall"]
        fleets = population.fleets._replace(catch=catch * np.exp(errors))
        drawn["population"] = replace(population, fleets=fleets)
    return inputs._replace(**drawn)  # type: ignore[arg-type]


def _samples(name: str, samples: Samples, at_fit: Arrays, random: Generator) -> Samples:
    shares = at_fit[f"predicted:{name}"]
    sizes = np.asarray(samples.fish).sum(axis=1)
    mean_errors = at_fit[f"mean_sd:{name}"] * random.standard_normal(sizes.size)
    shares = shares * np.exp(
        mean_errors[:, None] * np.asarray(bin_scores(shares, samples.midpoints))
    )
    concentrations = shares * (at_fit[f"precisions:{name}"] / shares.sum(axis=1))[:, None]
    chances = [random.dirichlet(row) for row in concentrations]
    counts = np.ceil(sizes).astype(int)
    return samples._replace(
        fish=floats(random.multinomial(counts, chances) * (sizes / counts)[:, None])
    )


def _surveys(surveys: Surveys, at_fit: Arrays, random: Generator) -> Surveys:
    drawn = [
        surveys.index(name).redrawn(
            at_fit[f"predicted_index:{name}"], at_fit[f"index_sd:{name}"], random
        )
        for name in surveys.names
    ]
    observed = floats([index.observed for index in drawn])
    return replace(surveys, indices=replace(surveys.indices, observed=observed))
