"""The two penalties of the 2017 draft of Length-SRA."""

from typing import NamedTuple

import numpy as np
from jax import Array

from catchbook.inference.engine import jnp

from ..equations.dynamics import Inputs, Population

_LAST_BINS_LEFT_OUT = 5


class DraftInputs(NamedTuple):
    weight: np.ndarray  # (T − 2,): 1/σ_vul where a year and the two before it all have a catch


def draft_inputs(catch: np.ndarray, selectivity_variance: float) -> DraftInputs:
    fished = catch.sum(axis=1) > 0
    return DraftInputs((fished[2:] & fished[1:-1] & fished[:-2]) / selectivity_variance)


def draft_terms(population: Population, inputs: Inputs) -> dict[str, Array]:
    rate = population.exploitation_at_length
    mean = rate.mean(axis=1, keepdims=True)
    selectivity = (rate / jnp.where(mean > 0, mean, 1))[:, :-_LAST_BINS_LEFT_OUT]
    running_mean = (selectivity[2:] + selectivity[1:-1] + selectivity[:-2]) / 3
    change = ((selectivity[2:] - running_mean) ** 2).sum(axis=1)
    return {
        "high_exploitation": (rate**10).sum(),
        "selectivity_change": inputs.estimator_inputs.weight @ change,
    }
