"""One module for each Snakemake job. A module's imports are the code its results depend on."""

import gc
import os
import sys
import time
import traceback
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from catchbook.errors import InputError

_SECONDS_BETWEEN_REPORTS = 5


def progress_reporter(label: str) -> Callable[[float], None]:
    """Print progress to the terminal now and then. A quick job stays silent."""
    last = time.monotonic()

    def report(share: float) -> None:
        nonlocal last
        if time.monotonic() - last > _SECONDS_BETWEEN_REPORTS:
            last = time.monotonic()
            print(f"{label}: {share:.0%}", file=sys.__stderr__, flush=True)

    return report


def run(snakemake: Any) -> None:
    """Run a job with its output going to its log, and end the process."""
    # A job lives for seconds. Collecting garbage and tearing down JAX would take a fifth of them.
    gc.set_threshold(200_000)
    status = 0
    with Path(snakemake.log[0]).open("w", encoding="utf-8", buffering=1) as log:
        sys.stdout = sys.stderr = log
        try:
            import_module(f"{__name__}.{snakemake.params.task['job']}").main(snakemake)
        except Exception as error:
            status = 1
            traceback.print_exc()
            kind = "" if isinstance(error, InputError) else f" ({type(error).__name__})"
            print(f"Error{kind}: {error}", file=sys.__stderr__, flush=True)
    os._exit(status)
