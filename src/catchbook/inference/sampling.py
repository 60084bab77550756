"""NUTS on any problem, in coordinates whitened first by the Hessian and then by warm-up draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import jax
import numpy as np
from blackjax.adaptation.step_size import dual_averaging_adaptation
from blackjax.mcmc import nuts
from jax import Array

from catchbook.inference.compiler import LONG_RUNNING, jit
from catchbook.inference.engine import jnp, total
from catchbook.inference.gradient_check import objective_error
from catchbook.inference.problem import Problem, Terms
from catchbook.inference.year_class_scale import YearClassScale, on_log_scale
from catchbook.settings.limits import GRADIENT_ERROR

BLOCK = 25
"""Iterations per compiled call. Warm-up and draws are rounded up to a multiple of it."""
# The shares of the warm-up after which the whitening is estimated again.
_WINDOW_ENDS = (0.15, 0.35, 0.75)
_BOUND_SHARPNESS = 10.0
_MANY_PARAMETERS = 500
_FAR = 1e3  # stands for an infinite bound


class Geometry(NamedTuple):
    """A whitened point z stands for `centre + root @ z`: the model's vector, before any bends."""

    centre: np.ndarray
    root: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    year_classes: YearClassScale | None


@dataclass(frozen=True)
class Draws:
    """Each array starts with (chains, draws)."""

    vectors: np.ndarray
    log_density: np.ndarray
    divergent: np.ndarray
    steps: np.ndarray


class _Iterations(NamedTuple):
    """One block of them. Each array starts with (chains, iterations)."""

    whitened: Any
    vectors: Any
    log_density: Any
    divergent: Any
    steps: Any


def _model_vector(z: Array, geometry: Geometry) -> tuple[Array, Array]:
    """With the log Jacobian. A bound bends the map only close to it."""
    # With many parameters, reading the root takes longer than the model. Single precision halves
    # it, and moves a point by a ten-millionth of its standard error.
    precision = jnp.float32 if z.size > _MANY_PARAMETERS else z.dtype
    free = geometry.centre + geometry.root.astype(precision) @ z.astype(precision)
    log_jacobian = jnp.zeros(())
    if geometry.year_classes:
        free, log_jacobian = on_log_scale(free, geometry.year_classes)
    below = _BOUND_SHARPNESS * (geometry.lower - free)
    above = _BOUND_SHARPNESS * (free - geometry.upper)
    vector = free + (jax.nn.softplus(below) - jax.nn.softplus(above)) / _BOUND_SHARPNESS
    return vector, log_jacobian - (jax.nn.softplus(below) + jax.nn.softplus(above)).sum()


@cache
def _block_runner(terms: Terms, deepest: int) -> Callable[..., Any]:
    kernel = nuts.build_kernel()

    def run(key: Array, z: Array, tuning: Any, adapt: Array, target: Array, data: Any) -> Any:
        geometry, inputs = data
        _, update, _ = dual_averaging_adaptation(target)

        def log_density(z: Array) -> Array:
            vector, log_jacobian = _model_vector(z, geometry)
            return log_jacobian - total(terms)(vector, inputs)

        def iterate(carry: Any, key: Array) -> Any:
            state, tuning = carry
            step = jnp.exp(jnp.where(adapt, tuning.log_step_size, tuning.log_step_size_avg))
            state, info = kernel(key, state, log_density, step, jnp.ones_like(z), deepest)
            tuned = update(tuning, jnp.nan_to_num(info.acceptance_rate))
            tuning = jax.tree.map(lambda new, old: jnp.where(adapt, new, old), tuned, tuning)
            vector, _ = _model_vector(state.position, geometry)
            iteration = _Iterations(
                whitened=state.position,
                vectors=vector,
                log_density=state.logdensity,
                divergent=info.is_divergent,
                steps=info.num_integration_steps,
            )
            return (state, tuning), iteration

        start = nuts.init(z, log_density), tuning
        (_, tuning), iterations = jax.lax.scan(iterate, start, jax.random.split(key, BLOCK))
        return tuning, iterations

    def each_chain(keys: Array, z: Array, tuning: Any, *shared: Any) -> Any:
        # In turn and not in step, where every chain would wait for the longest trajectory.
        return jax.lax.map(lambda chain: run(*chain, *shared), (keys, z, tuning))

    return jit(each_chain, LONG_RUNNING)


def sample(
    problem: Problem,
    mode: np.ndarray,
    hessian_root: np.ndarray,
    *,
    chains: int,
    warmup: int,
    draws: int,
    target_acceptance: float,
    max_tree_depth: int,
    seed: int,
    year_classes: YearClassScale | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Draws:
    """Sample exp(−objective). `mode` and `hessian_root` are in the problem's free coordinates."""
    space = problem.space
    random = np.random.default_rng(seed)
    lower, upper = np.clip(space.bounds, -_FAR, _FAR)
    geometry = Geometry(space.vector(mode), space.basis @ hessian_root, lower, upper, year_classes)
    run = _block_runner(problem.terms, max_tree_depth)
    inputs = jax.device_put(problem.inputs)
    warm_blocks = math.ceil(warmup / BLOCK)
    kept_blocks = math.ceil(draws / BLOCK)
    window_ends = {round(share * warm_blocks) for share in _WINDOW_ENDS}

    z = 0.5 * random.normal(size=(chains, mode.size))
    tuning = _fresh_tuning(np.full(chains, 0.1))
    window: list[np.ndarray] = []
    kept = []
    for block in range(1, warm_blocks + kept_blocks + 1):
        keys = random.integers(2**32, size=(chains, 2), dtype=np.uint32)
        is_warming = np.array(block <= warm_blocks)
        tuning, iterations = jax.device_get(
            run(keys, z, tuning, is_warming, np.array(target_acceptance), (geometry, inputs))
        )
        z = iterations.whitened[:, -1]
        if is_warming:
            window.append(iterations.whitened.reshape(-1, mode.size))
        else:
            kept.append(iterations)
        if block in window_ends:
            geometry, z = _rewhitened(geometry, z, np.concatenate(window[len(window) // 4 :]))
            window = []
            tuning = _fresh_tuning(np.exp(tuning.log_step_size_avg))
        if block == warm_blocks:
            tuning = _with_one_step_size(tuning)
        progress(block / (warm_blocks + kept_blocks))
    _check_last_densities(problem, inputs, geometry, kept[-1])
    return _as_draws(kept)


def _as_draws(blocks: list[_Iterations]) -> Draws:
    joined = _Iterations(*(np.concatenate(parts, axis=1) for parts in zip(*blocks, strict=True)))
    return Draws(joined.vectors, joined.log_density, joined.divergent, joined.steps)


def _check_last_densities(
    problem: Problem, inputs: Any, geometry: Geometry, iterations: _Iterations
) -> None:
    """A wrong slope would only slow the sampler, but a wrong density would mislead it."""
    for chain, vector in enumerate(iterations.vectors[:, -1]):
        _, log_jacobian = jit(_model_vector)(iterations.whitened[chain, -1], geometry)
        objective = float(log_jacobian) - iterations.log_density[chain, -1]
        if objective_error(problem.terms, inputs, vector, objective) > GRADIENT_ERROR:
            raise RuntimeError("the sampler was miscompiled: an independent density disagrees")


def _with_one_step_size(tuning: Any) -> Any:
    """A chain that tuned in a corner would keep a step that suits only that corner."""
    log_steps = tuning.log_step_size_avg
    return tuning._replace(log_step_size_avg=np.full_like(log_steps, np.median(log_steps)))


def _fresh_tuning(step_sizes: np.ndarray) -> Any:
    start, _, _ = dual_averaging_adaptation(0.8)
    states = [start(step) for step in step_sizes]
    # As plain arrays, so that their types match what the compiled block returns.
    return jax.tree.map(lambda *parts: np.array(parts), *states)


def _rewhitened(geometry: Geometry, z: np.ndarray, seen: np.ndarray) -> tuple[Geometry, np.ndarray]:
    """Whiten by the covariance of all chains' recent draws, shrunk towards its diagonal."""
    count, size = seen.shape
    covariance = np.atleast_2d(np.cov(seen, rowvar=False))
    shrinkage = 2 * size / (count + 2 * size)
    covariance = (1 - shrinkage) * covariance + shrinkage * np.diag(np.diag(covariance) + 1e-6)
    factor = np.linalg.cholesky(covariance)
    return geometry._replace(root=geometry.root @ factor), np.linalg.solve(factor, z.T).T
