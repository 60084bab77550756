"""A model's functions at many vectors, each with the inputs of its own problem."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import jax
import numpy as np

from catchbook.inference.compiler import jit
from catchbook.inference.delta import Arrays
from catchbook.inference.engine import jnp
from catchbook.inference.problem import Problem, Terms

LANES = 16


class Batch:
    """The inputs of one problem, or of several of one shape, which then share compiled code."""

    def __init__(self, inputs: Sequence[Any]) -> None:
        self.structure = jax.tree.structure(inputs[0])
        self.leaves = [jax.device_put(jax.tree.leaves(each)) for each in inputs]

    def map(
        self, function: Callable[..., Any], vectors: np.ndarray, owners: np.ndarray | None = None
    ) -> Any:
        """`function` at each vector. By default each problem owns one, or one owns all."""
        count = len(vectors)
        compiled = _over_rows(function, self.structure)
        owners = np.arange(count) % len(self.leaves) if owners is None else owners
        changes = (np.flatnonzero(owners[1:] != owners[:-1]) + 1).tolist()
        pieces = []
        for start, stop in zip([0, *changes], [*changes, count], strict=True):
            for first in range(start, stop, LANES):
                rows = np.zeros((LANES, vectors.shape[1]))
                used = min(LANES, stop - first)
                rows[:used] = vectors[first : first + used]
                found, shape = jax.tree.flatten(compiled(rows, used, self.leaves[owners[first]]))
                pieces.append([np.asarray(each)[:used].copy() for each in found])
        return jax.tree.unflatten(shape, map(np.concatenate, zip(*pieces, strict=True)))

    def reported(
        self, problem: Problem, vectors: np.ndarray, owners: np.ndarray | None = None
    ) -> tuple[Arrays, Arrays]:
        """The objective's terms and the derived quantities. One compilation serves every job."""
        found = self.map(_both(problem.terms, problem.derived), vectors, owners)
        return found["terms"], found["derived"]


def reported_at(problem: Problem, vectors: np.ndarray) -> tuple[Arrays, Arrays]:
    return Batch([problem.inputs]).reported(problem, vectors)


def derived_at(problem: Problem, vector: np.ndarray) -> Arrays:
    return {name: values[0] for name, values in reported_at(problem, vector[None])[1].items()}


@cache
def _both(terms: Terms, derived: Terms) -> Terms:
    return lambda *arguments: {"terms": terms(*arguments), "derived": derived(*arguments)}


@cache
def _over_rows(function: Callable[..., Any], structure: Any) -> Callable[..., Any]:
    """A compiled loop is as fast as vectorising, and costs nothing for the rows left unused."""
    traced: Any = jit(function, {})  # so that finding its shapes does not trace it twice

    def over_rows(vectors: Any, used: Any, leaves: list[Any]) -> Any:
        inputs = jax.tree.unflatten(structure, leaves)

        def fill(row: Any, found: Any) -> Any:
            values = traced(vectors[row], inputs)
            return jax.tree.map(lambda each, value: each.at[row].set(value), found, values)

        shapes = traced.eval_shape(vectors[0], inputs)
        empty = jax.tree.map(lambda each: jnp.zeros((LANES, *each.shape), each.dtype), shapes)
        return jax.lax.fori_loop(0, used, fill, empty)

    return jit(over_rows)
