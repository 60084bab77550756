"""New observations around a fit, for the self-test. The catches stay as they are."""

from typing import Any

import numpy as np
from numpy.random import Generator

from catchbook.inference.delta import Arrays

from ..equations.compositions import Compositions
from ..equations.objective import Inputs
from ..equations.observations import Errors

_SAMPLES = ("lengths", "ages")


def redrawn(inputs: Inputs, at_fit: Arrays, random: Generator) -> Inputs:
    """`at_fit` holds the fit's details."""
    drawn: dict[str, Any] = {}
    for term, values in inputs.single_values.items():
        errors = _values(values.errors, at_fit[f"expected:{term}"], at_fit[f"sd:{term}"], random)
        drawn["indices" if term == "index" else term] = values._replace(errors=errors)
    for term in _SAMPLES:
        if kind := getattr(inputs, term):
            sizes = at_fit[f"effective_sizes:{term}"]
            samples = _samples(kind.compositions, at_fit[f"expected:{term}"], sizes, random)
            drawn[term] = kind._replace(compositions=samples)
    return inputs._replace(**drawn)


def _values(errors: Errors, expected: np.ndarray, sd: np.ndarray, random: Generator) -> Errors:
    freedom = errors.degrees_of_freedom
    normal = random.standard_normal(expected.size)
    scores = np.where(freedom > 0, random.standard_t(np.maximum(freedom, 1)), normal)
    lognormal = expected * np.exp(errors.is_lognormal * sd * scores)
    return errors._replace(
        observed=np.where(errors.is_lognormal, lognormal, expected + sd * scores)
    )


def _samples(
    samples: Compositions, expected: np.ndarray, sizes: np.ndarray, random: Generator
) -> Compositions:
    """Each has as many independent fish as the fit takes it for, and at least one."""
    fish = np.maximum(sizes.round(), 1).astype(int)
    chances = expected.reshape(fish.size, -1)
    shares = random.multinomial(fish, chances / chances.sum(axis=1, keepdims=True)) / fish[:, None]
    return samples._replace(observed=shares.reshape(expected.shape) * samples.pooling.is_cell)
