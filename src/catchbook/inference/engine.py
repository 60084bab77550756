"""JAX in 64-bit, and the compiled derivatives of a model's pure functions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from catchbook.inference.compiler import jit
from catchbook.inference.problem import Terms

__all__ = ["batched_gradient", "jnp", "total"]


def total(terms: Terms) -> Callable[[Array, Any], Array]:
    return lambda parameters, inputs: sum(terms(parameters, inputs).values(), jnp.zeros(()))


@cache
def batched_gradient(terms: Terms) -> Callable[..., Any]:
    """(points, inputs) → (objectives, gradients), for a batch of points."""
    return jit(jax.vmap(jax.value_and_grad(total(terms)), in_axes=(0, None)))
