"""One module for each Snakemake job. A module's imports are the code that its results depend on.

Each has `main(task, files)`. `pipeline/tasks.py` defines the tasks.
"""

import gc
import os
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

from catchbook.errors import InputError

LOGS_ARE_WATCHED = "CATCHBOOK_VIEW"


@dataclass(frozen=True)
class Files:
    """A job's files, under the names that its rule gives them."""

    label: str
    """Its wildcards, which tell it from other jobs of its rule."""
    inputs: dict[str, list[Path]]
    outputs: dict[str, Path]
    log: Path
    config: dict[str, Any]
    """The project's settings, which say where published files are mirrored."""

    @classmethod
    def of(cls, snakemake: Any) -> "Files":
        return cls(
            label=", ".join(snakemake.wildcards),
            inputs={
                name: [Path(paths)] if isinstance(paths, str) else list(map(Path, paths))
                for name, paths in snakemake.input.items()
            },
            outputs={
                name: Path(path) for name, path in snakemake.output.items() if isinstance(path, str)
            },
            log=Path(snakemake.log[0]),
            config=dict(snakemake.config),
        )

    def input(self, name: str) -> Path:
        (path,) = self.inputs[name]
        return path


def announce(text: str, log: TextIO) -> None:
    """Write to a job's log, and to the terminal unless the progress view reads it from there."""
    print(text, file=log, flush=True)
    if LOGS_ARE_WATCHED not in os.environ:
        print(text, file=sys.__stderr__, flush=True)


def progress_reporter(label: str) -> Callable[[float], None]:
    """Announce progress now and then. A quick job stays silent."""
    last = time.monotonic()
    seconds = 1 if LOGS_ARE_WATCHED in os.environ else 5

    def report(share: float) -> None:
        nonlocal last
        if time.monotonic() - last > seconds:
            last = time.monotonic()
            announce(f"{label}: {share:.0%}", sys.stdout)

    return report


def collect_garbage_seldom() -> None:
    """Importing and tracing make many objects and free few, so collection only slows them."""
    gc.set_threshold(200_000)


def run(task: dict[str, Any], files: Files) -> bool:
    """Run a job with its output going to its log, and say whether it succeeded."""
    collect_garbage_seldom()
    with (
        files.log.open("w", encoding="utf-8", buffering=1) as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        warnings.filterwarnings("default", category=RuntimeWarning)  # once for each job's log
        try:
            import_module(f"{__name__}.{task['code']['module']}").main(task, files)
        except Exception as error:
            traceback.print_exc()
            kind = "" if isinstance(error, InputError) else f" ({type(error).__name__})"
            announce(f"Error{kind}: {error}", log)
            return False
    return True
