"""JAX in 64-bit, and the derivatives of a model's pure functions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from catchbook.inference import compiler  # noqa: F401 (it sets JAX up)
from catchbook.inference.problem import Terms

__all__ = ["jnp", "total", "with_gradient"]


def total(terms: Terms) -> Callable[[Array, Any], Array]:
    return lambda parameters, inputs: sum(terms(parameters, inputs).values(), jnp.zeros(()))


@cache
def with_gradient(terms: Terms) -> Callable[..., Any]:
    return jax.value_and_grad(total(terms))
