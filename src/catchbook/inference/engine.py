"""JAX in 64-bit, and the compiled derivatives of a model's pure functions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from catchbook.inference.compiler import jit
from catchbook.inference.problem import Terms

__all__ = ["batched_gradient", "hessian_products", "jnp", "local_expansion", "total"]


def total(terms: Terms) -> Callable[[Array, Any], Array]:
    return lambda parameters, inputs: sum(terms(parameters, inputs).values(), jnp.zeros(()))


@cache
def batched_gradient(terms: Terms) -> Callable[..., Any]:
    """(points, inputs) → (objectives, gradients), for a batch of points."""
    return jit(jax.vmap(jax.value_and_grad(total(terms)), in_axes=(0, None)))


@cache
def hessian_products(terms: Terms) -> Callable[..., Any]:
    """(point, directions, inputs) → the Hessian times each direction.

    The directions come as (groups, lanes, parameters). The point's own pass is made once, and a
    group at a time keeps the work within the processor's cache.
    """

    def products(point: Array, directions: Array, inputs: Any) -> Array:
        _, along = jax.linearize(lambda moved: jax.grad(total(terms))(moved, inputs), point)
        return jax.lax.map(jax.vmap(along), directions)

    return jit(products)


@cache
def local_expansion(terms: Terms, derived: Terms, second_order: bool = True) -> Callable[..., Any]:
    """(point, direction, inputs) → (gradient, terms, derived quantities) and their derivatives.

    One direction a call gives the Hessian and the Jacobian column by column, in constant memory
    and from a single compilation. Without `second_order` the gradient is None.
    """

    def at(point: Array, inputs: Any) -> Any:
        gradient = jax.grad(total(terms))(point, inputs) if second_order else None
        return gradient, terms(point, inputs), derived(point, inputs)

    def along(point: Array, direction: Array, inputs: Any) -> Any:
        return jax.jvp(lambda moved: at(moved, inputs), (point,), (direction,))

    return jit(along)
