"""A model's functions at many vectors, each with the inputs of its own problem."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import jax
import numpy as np

from catchbook.inference.compiler import QUICK, jit
from catchbook.inference.delta import Arrays
from catchbook.inference.engine import jnp
from catchbook.inference.problem import Problem, Terms

LANES = 16
"""How many vectors one call of the compiled code takes."""


class Batch:
    """The inputs of one problem, or of several of one shape, which then share compiled code."""

    def __init__(self, inputs: Sequence[Any]) -> None:
        self.structure = jax.tree.structure(inputs[0])
        self.leaves = [jax.device_put(jax.tree.leaves(one_problem)) for one_problem in inputs]

    def map(
        self, function: Callable[..., Any], vectors: np.ndarray, owners: np.ndarray | None = None
    ) -> Any:
        """`function(vector, inputs)` for each row of `vectors`, stacked on a new first axis.

        `owners` says whose inputs go with each row. By default each problem owns one row, or the
        only problem owns them all.
        """
        count = len(vectors)
        compiled = _over_rows(function, self.structure)
        owners = np.arange(count) % len(self.leaves) if owners is None else owners
        new_owner_at = (np.flatnonzero(owners[1:] != owners[:-1]) + 1).tolist()
        pieces = []
        for start, stop in pairwise([0, *new_owner_at, count]):
            for first in range(start, stop, LANES):
                used = min(LANES, stop - first)
                rows = np.zeros((LANES, vectors.shape[1]))
                rows[:used] = vectors[first : first + used]
                outputs, structure = jax.tree.flatten(
                    compiled(rows, used, self.leaves[owners[first]])
                )
                pieces.append([np.asarray(output)[:used].copy() for output in outputs])
        return jax.tree.unflatten(structure, map(np.concatenate, zip(*pieces, strict=True)))

    def reported(
        self, problem: Problem, vectors: np.ndarray, owners: np.ndarray | None = None
    ) -> tuple[Arrays, Arrays]:
        """The objective's terms and the derived quantities. One compilation serves every job."""
        both = self.map(_both(problem.terms, problem.derived), vectors, owners)
        return both["terms"], both["derived"]


def reported_at(problem: Problem, vectors: np.ndarray) -> tuple[Arrays, Arrays]:
    """The objective's terms and the derived quantities, at each of these vectors."""
    return Batch([problem.inputs]).reported(problem, vectors)


def derived_at_each(problem: Problem, vectors: np.ndarray) -> Arrays:
    _, derived = reported_at(problem, vectors)
    return derived


def derived_of_each(problems: Sequence[Problem], vectors: np.ndarray) -> Arrays:
    """The derived quantities of several problems of one shape, each at its own vector."""
    _, derived = Batch([problem.inputs for problem in problems]).reported(problems[0], vectors)
    return derived


def evaluated(function: Callable[..., Any], inputs: Any, vector: np.ndarray) -> Any:
    """`function(vector, inputs)` as NumPy arrays, for one that is called only a few times."""
    return jax.tree.map(np.array, _quickly_compiled(function)(vector, inputs))


def derived_at(problem: Problem, vector: np.ndarray) -> Arrays:
    return {name: values[0] for name, values in derived_at_each(problem, vector[None]).items()}


@cache
def _quickly_compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    return jit(function, QUICK)


@cache
def _both(terms: Terms, derived: Terms) -> Terms:
    return lambda *arguments: {"terms": terms(*arguments), "derived": derived(*arguments)}


@cache
def _over_rows(function: Callable[..., Any], structure: Any) -> Callable[..., Any]:
    """A compiled loop is as fast as vectorising, and costs nothing for the rows left unused."""
    traced: Any = jit(function, {})  # so that finding its shapes does not trace it twice

    def over_rows(vectors: Any, used: Any, leaves: list[Any]) -> Any:
        inputs = jax.tree.unflatten(structure, leaves)

        def fill(row: Any, outputs: Any) -> Any:
            values = traced(vectors[row], inputs)
            return jax.tree.map(lambda output, value: output.at[row].set(value), outputs, values)

        shapes = traced.eval_shape(vectors[0], inputs)
        empty = jax.tree.map(
            lambda shape_of: jnp.zeros((LANES, *shape_of.shape), shape_of.dtype), shapes
        )
        return jax.lax.fori_loop(0, used, fill, empty)

    return jit(over_rows)
