import numpy as np
from pytest import approx
from scipy.special import digamma

from catchbook.inference.engine import jnp
from catchbook.inference.optimum import polish
from catchbook.inference.problem import Parameter, Problem, Space


def test_the_centred_estimate_is_the_mean_of_a_skewed_posterior():
    """The log of a gamma variate has its mode at ln(shape), and its mean at digamma(shape)."""
    problem = Problem(
        lambda vector, shape: {"gamma": jnp.exp(vector[0]) - shape * vector[0]},
        lambda vector, _: {"size": jnp.exp(vector[0]), "plain": jnp.exp(vector[0])},
        (np.array(5.0),),
        Space((Parameter("log_size", 1.0, 1.0),)),
        True,
        {"size": "log"},
    )
    derived = polish(problem, np.log([5.0]), 1e-6).derived
    assert derived["plain"] == approx(5)
    assert np.log(derived["size"]) == approx(digamma(5), abs=0.005)
