"""One module for each Snakemake job. A module's imports are the code its results depend on."""

import gc
import os
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

from catchbook.errors import InputError

LOGS_ARE_WATCHED = "CATCHBOOK_VIEW"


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


def run(job: Any) -> bool:
    """Run a job with its output going to its log, and say whether it succeeded."""
    # Tracing makes many objects and frees few, so frequent collection only slows it.
    gc.set_threshold(200_000)
    with (
        Path(job.log[0]).open("w", encoding="utf-8", buffering=1) as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        warnings.filterwarnings("default", category=RuntimeWarning)  # once for each job's log
        try:
            import_module(f"{__name__}.{job.params.task['job']}").main(job)
        except Exception as error:
            traceback.print_exc()
            kind = "" if isinstance(error, InputError) else f" ({type(error).__name__})"
            announce(f"Error{kind}: {error}", log)
            return False
    return True
