"""The derivatives of the joint negative log density f that Laplace's approximation needs."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import jax
import numpy as np
from jax import Array

from catchbook.inference.compiler import LONG_RUNNING, QUICK, jit
from catchbook.inference.engine import jnp
from catchbook.inference.problem import RandomEffects, StateTerms
from catchbook.inference.random_effects.bands import BandLayout


class JointDensity:
    """f on one set of inputs. A vector holds the fixed effects θ, and then the states u.

    Each call copies any of the inputs that JAX does not hold already.
    """

    def __init__(self, effects: RandomEffects, layout: BandLayout, inputs: Any) -> None:
        leaves, structure = jax.tree.flatten(inputs)
        self._compiled = _compiled(effects.terms, effects.at_mode, effects.start.shape, structure)
        self._leaves = leaves
        self._layout = layout

    def with_gradient(self, vector: np.ndarray) -> tuple[float, np.ndarray]:
        both = np.asarray(self._compiled.with_gradient(vector, self._leaves))
        return float(both[0]), both[1:]

    def hessian_times(self, vector: np.ndarray, direction: np.ndarray) -> np.ndarray:
        return np.asarray(self._compiled.hessian_times(vector, direction, self._leaves))

    def state_hessian(self, vector: np.ndarray) -> np.ndarray:
        """The band of H, the second derivatives by the states."""
        products = self._compiled.probed(vector, _probes(self._layout), self._leaves)
        return self._layout.band_of(np.asarray(products))

    def correction_gradient(self, vector: np.ndarray, inverse_band: np.ndarray) -> np.ndarray:
        """That of ½ log det H, and of the terms added at the mode, by θ and u taken as free.

        With W = H⁻¹ held at its value, ½ tr(W H) has the same gradient as ½ log det H.
        """
        weights = self._layout.trace_weights(inverse_band)
        probes = _probes(self._layout)
        return np.asarray(self._compiled.correction(vector, probes, weights, self._leaves))

    def added_at_mode(self, vector: np.ndarray) -> dict[str, float]:
        terms = self._compiled.at_mode(vector, self._leaves)
        return {name: float(value) for name, value in terms.items()}


@cache
def _probes(layout: BandLayout) -> Array:
    return jax.device_put(layout.probes.reshape(-1, layout.years, layout.per_year))


class _Compiled:
    """Inputs are passed as a flat list, which JAX checks far faster than a tree."""

    def __init__(
        self, terms: StateTerms, at_mode: StateTerms, shape: tuple[int, int], structure: Any
    ) -> None:
        size = shape[0] * shape[1]

        def split(vector: Array) -> tuple[Array, Array]:
            return vector[:-size], vector[-size:].reshape(shape)

        def added_terms(vector: Array, leaves: list[Array]) -> dict[str, Array]:
            return at_mode(*split(vector), jax.tree.unflatten(structure, leaves))

        @partial(jit, options={})  # so that the model is traced only once
        def joint(fixed: Array, states: Array, leaves: list[Array]) -> Array:
            inputs = jax.tree.unflatten(structure, leaves)
            return sum(terms(fixed, states, inputs).values(), jnp.zeros(()))

        def with_gradient(vector: Array, leaves: list[Array]) -> Array:
            return jnp.append(*jax.value_and_grad(lambda at: joint(*split(at), leaves))(vector))

        def hessian_times(vector: Array, direction: Array, leaves: list[Array]) -> Array:
            gradient = jax.grad(lambda at: joint(*split(at), leaves))
            return jax.jvp(gradient, [vector], [direction])[1]

        def times_state_hessian(vector: Array, leaves: list[Array]) -> Callable[[Array], Array]:
            fixed, states = split(vector)
            return jax.linearize(jax.grad(lambda at: joint(fixed, at, leaves)), states)[1]

        def probed(vector: Array, probes: Array, leaves: list[Array]) -> Array:
            return jax.lax.map(times_state_hessian(vector, leaves), probes)

        def correction(vector: Array, probes: Array, weights: Array, leaves: list[Array]) -> Array:
            product = times_state_hessian(vector, leaves)

            @jax.checkpoint  # to work each product out again is faster than to store its parts
            def add_probe(total: Array, pair: tuple[Array, Array]) -> tuple[Array, None]:
                probe, weight = pair
                return total + jnp.vdot(weight, product(probe)), None

            half_trace, _ = jax.lax.scan(add_probe, jnp.zeros(()), (probes, weights))
            return half_trace + sum(added_terms(vector, leaves).values())

        self.with_gradient = jit(with_gradient, QUICK)
        self.hessian_times = jit(hessian_times, QUICK)
        self.probed = jit(probed, LONG_RUNNING)
        self.correction = jit(jax.grad(correction), LONG_RUNNING)
        self.at_mode = jit(added_terms, QUICK)


_compiled = cache(_Compiled)
