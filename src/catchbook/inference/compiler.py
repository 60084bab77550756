"""The compiler settings of every build, fit and test, and the only place that calls `jax.jit`.

On AVX2 processors, JAX 0.10's fusion emitters miscompile a slice joined to another array, which is
how fish grow a year older, and its YNN library miscomputes some large sums. Values and gradients
come out wrong without any error.
"""

import gc
import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import jax
from filelock import FileLock
from platformdirs import user_cache_path

SAFE = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_experimental_ynn_fusion_type": "",
    # The lower level compiles a sixth faster, and compiling costs more than fitting.
    "xla_backend_optimization_level": 1,
    # Each job has one core, so splitting the work among threads only adds to it.
    "xla_cpu_parallel_codegen_split_count": 1,
}
LONG_RUNNING = SAFE | {"xla_backend_optimization_level": 2}
# For functions that are small, or seldom called. They compile three times as fast.
QUICK = SAFE | {"xla_backend_optimization_level": 0}
# Each operation on its own, as written: slow, and with nothing for the compiler to get wrong.
LITERAL = SAFE | {
    "xla_disable_hlo_passes": "fusion,algsimp,small-while-loop-hoisting",
    "xla_backend_optimization_level": 0,
}
# XLA aborts at an option that it does not know. On other versions the gradient check stands guard.
_KNOWN_VERSION = jax.__version__.startswith("0.10.")
# XLA runs a loop by dispatching each of its operations, unless it is small enough to compile whole.
# Years, and the sampler's steps, are several times faster that way. Loops that read more bytes than
# this run no faster whole, and take twice as long to compile.
_WHOLE_LOOPS = "xla_cpu_small_while_loop_byte_threshold=1500000"
# This compiles a quarter faster. The state-space model and the catch curve then run a sixth
# slower, and the others no slower.
_NO_UNROLLING = "xla_cpu_disable_loop_unrolling"
_ONLY_BY_FLAG = f"--xla_backend_extra_options={_WHOLE_LOOPS},{_NO_UNROLLING}"
_MOST_MAPPINGS = Path("/proc/sys/vm/max_map_count")


def jit(function: Callable[..., Any], options: Mapping[str, Any] = SAFE) -> Callable[..., Any]:
    """Options given here hold even if JAX was already running, and whatever XLA_FLAGS says."""
    return jax.jit(function, compiler_options=dict(options) if _KNOWN_VERSION else None)


def make_room() -> None:
    """Forget compiled code before it uses up Linux's memory mappings, at which XLA crashes.

    Each shape of data takes thousands, so twenty stocks fitted in one process would do it.
    """
    with suppress(OSError):
        if Path("/proc/self/maps").read_bytes().count(b"\n") > int(_MOST_MAPPINGS.read_text()) / 2:
            jax.clear_caches()
            gc.collect()


def _cover_other_compilations() -> None:
    """Libraries compile small functions by themselves. XLA reads this once, when first used."""
    flags = os.environ.get("XLA_FLAGS", "").split()
    safe = [f"--{name}={str(value).lower()}" for name, value in SAFE.items()] + [_ONLY_BY_FLAG]
    os.environ["XLA_FLAGS"] = " ".join([*(flag for flag in flags if flag not in safe), *safe])


def _keep_compiled_code() -> None:
    """For each user, so that a new project starts warm. JAX drops what was longest unused."""
    if "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS" not in os.environ:
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.2)
    if jax.config.values["jax_compilation_cache_dir"]:
        return
    folder = user_cache_path("catchbook", appauthor=False) / "compiled"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if folder.is_dir() and os.access(folder, os.W_OK):
        _remove_broken_entries(folder)
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_compilation_cache_max_size", 500_000_000)


def _remove_broken_entries(folder: Path) -> None:
    """JAX stores nothing more once an entry lacks its date, as one does if its writer is killed."""

    def broken() -> list[Path]:
        entries = {
            entry: entry.with_name(entry.name.removesuffix("-cache") + "-atime")
            for entry in folder.glob("*-cache")
        }
        return [
            entry for entry, date in entries.items() if not (entry.is_file() and date.is_file())
        ]

    if broken():
        # Under JAX's own lock, since another process may be between an entry and its date.
        with suppress(OSError), FileLock(folder / ".lockfile", timeout=10):
            for entry in broken():
                if entry.is_dir():
                    shutil.rmtree(entry)
                else:
                    entry.unlink()


_keep_compiled_code()
jax.config.update("jax_enable_x64", True)
jax.config.update("jax_cpu_enable_async_dispatch", False)
if _KNOWN_VERSION:
    _cover_other_compilations()
