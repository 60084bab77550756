"""The compiler settings of every build, fit and test, and the only place that calls `jax.jit`.

On AVX2 processors, JAX 0.10's fusion emitters miscompile a slice joined to another array, which is
how fish grow a year older. Values and gradients come out wrong without any error.
"""

import os
from collections.abc import Callable, Mapping
from typing import Any

import jax

# The lower optimisation level compiles a sixth faster, and compiling costs more than fitting.
SAFE = {"xla_cpu_use_fusion_emitters": False, "xla_backend_optimization_level": 1}
# Each operation on its own, as written: slow, and with nothing for the compiler to get wrong.
LITERAL = SAFE | {"xla_disable_hlo_passes": "fusion,algsimp", "xla_backend_optimization_level": 0}
# XLA aborts at an option that it does not know. On other versions the gradient check stands guard.
_KNOWN_VERSION = jax.__version__.startswith("0.10.")


def jit(function: Callable[..., Any], options: Mapping[str, Any] = SAFE) -> Callable[..., Any]:
    """Options given here hold even if JAX was already running, and whatever XLA_FLAGS says."""
    return jax.jit(function, compiler_options=dict(options) if _KNOWN_VERSION else None)


def _cover_other_compilations() -> None:
    """Libraries compile small functions by themselves. XLA reads this once, when first used."""
    flags = os.environ.get("XLA_FLAGS", "").split()
    safe = [f"--{name}={str(value).lower()}" for name, value in SAFE.items()]
    os.environ["XLA_FLAGS"] = " ".join([*(flag for flag in flags if flag not in safe), *safe])


jax.config.update("jax_enable_x64", True)
jax.config.update("jax_cpu_enable_async_dispatch", False)
if _KNOWN_VERSION:
    _cover_other_compilations()
