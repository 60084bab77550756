"""One module for each Snakemake job. A module's imports are the code its results depend on."""

import gc
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path
from typing import Any

from catchbook.errors import InputError


def run(job: str, snakemake: Any) -> None:
    """Run a job with its output going to its log, and end the process."""
    # A job lives for seconds. Collecting garbage and tearing down JAX would take a fifth of them.
    gc.set_threshold(200_000)
    status = 0
    with Path(snakemake.log[0]).open("w", encoding="utf-8", buffering=1) as log:
        sys.stdout = sys.stderr = log
        try:
            import_module(f"{__name__}.{job}").main(snakemake)
        except Exception as error:
            status = 1
            traceback.print_exc()
            kind = "" if isinstance(error, InputError) else f" ({type(error).__name__})"
            print(f"Error{kind}: {error}", file=sys.__stderr__, flush=True)
    os._exit(status)
