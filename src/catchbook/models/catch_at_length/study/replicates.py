"""New removals, samples and indices around a fit, for the self-test."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from catchbook.inference.delta import Arrays
from catchbook.population.parts import floats

from ..equations.dynamics import Inputs
from ..equations.gears import length_scores
from ..equations.objective import SHORTFALL_SD


def redrawn(inputs: Inputs, at_fit: Arrays, random: Generator) -> Inputs:
    """`at_fit` holds the fit's derived quantities and details."""
    gears = {}
    surveys = {}
    for name, gear in inputs.gears.items():
        shares = at_fit[f"lengths:{name}"]
        sizes = np.asarray(gear.fish).sum(axis=1)
        mean_length_errors = at_fit[f"mean_length_sd:{name}"] * random.standard_normal(
            (sizes.size, 1)
        )
        shares = shares * np.exp(
            mean_length_errors * np.asarray(length_scores(shares, inputs.midpoints))
        )
        shares /= shares.sum(axis=1, keepdims=True)
        counts = np.ceil(sizes).astype(int)
        chances = [
            random.dirichlet(precision * sample_shares)
            for precision, sample_shares in zip(at_fit[f"precisions:{name}"], shares, strict=True)
        ]
        fish = random.multinomial(counts, chances) * (sizes / counts)[:, None]
        gears[name] = replace(gear, fish=floats(fish))
    for name, survey in inputs.surveys.items():
        predicted = at_fit[f"predicted_index:{name}"]
        sd = at_fit[f"index_sd:{name}"]
        surveys[name] = replace(survey, index=survey.index.redrawn(predicted, sd, random))
    errors = SHORTFALL_SD * random.standard_normal(inputs.removed.shape) - at_fit["shortfall"]
    return replace(inputs, gears=gears, surveys=surveys, removed=inputs.removed * np.exp(errors))
