"""A model's functions at many vectors, each with the inputs of its own problem."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import jax
import numpy as np

from catchbook.inference.bfgs import LANES
from catchbook.inference.compiler import jit
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem, Terms


class Batch:
    """The inputs of several problems. Only the arrays that differ between them are stacked."""

    def __init__(self, inputs: Sequence[Any]) -> None:
        self.structure = jax.tree.structure(inputs[0])
        leaves = list(zip(*map(jax.tree.leaves, inputs), strict=True))
        self.varies = tuple(
            any(part is not parts[0] and not np.array_equal(part, parts[0]) for part in parts)
            for parts in leaves
        )
        self.leaves = jax.device_put(
            [
                np.stack(parts) if varies else parts[0]
                for parts, varies in zip(leaves, self.varies, strict=True)
            ]
        )

    def lanes(self, function: Callable[..., Any], vectors: np.ndarray, owners: np.ndarray) -> Any:
        """`function` at `LANES` vectors, each with the inputs of its owner."""
        return _compiled(function, self.structure, self.varies)(vectors, owners, self.leaves)

    def map(self, function: Terms, vectors: np.ndarray, owners: np.ndarray | None = None) -> Any:
        """The same for any number of vectors. By default each problem owns one, or one owns all."""
        owners = np.arange(len(vectors)) if owners is None else owners
        return in_lanes(lambda *rows: jax.device_get(self.lanes(function, *rows)), vectors, owners)


def derived_at(problem: Problem, vector: np.ndarray) -> Arrays:
    batch = Batch([problem.inputs]).map(problem.derived, vector[None])
    return {name: values[0] for name, values in batch.items()}


def in_lanes(function: Callable[..., Any], vectors: np.ndarray, owners: np.ndarray) -> Any:
    count = len(vectors)
    groups = np.resize(np.arange(count), (-(-count // LANES), LANES))
    results = [function(vectors[rows], owners[rows]) for rows in groups]
    return jax.tree.map(lambda *parts: np.concatenate(parts)[:count], *results)


@cache
def _compiled(function: Callable[..., Any], structure: Any, varies: tuple[bool, ...]) -> Any:
    def one(vector: Any, owner: Any, leaves: list[Any]) -> Any:
        own = [
            leaf[owner] if differs else leaf for leaf, differs in zip(leaves, varies, strict=True)
        ]
        return function(vector, jax.tree.unflatten(structure, own))

    return jit(jax.vmap(one, in_axes=(0, 0, None)))
