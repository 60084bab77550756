"""A job that is a process of its own, whose exit status is the job's."""

import os
import signal
import threading
import time
from contextlib import suppress
from typing import Any

from catchbook.pipeline import jobs
from catchbook.pipeline.freshness import receipts
from catchbook.pipeline.workers import BUILD_PROCESS, on_interrupt


def run(snakemake: Any) -> None:
    on_interrupt(signal.SIG_DFL)
    if build := os.environ.get(BUILD_PROCESS):
        threading.Thread(target=_end_with, args=(int(build),), daemon=True).start()
    job = receipts.Job.of(snakemake.rule, snakemake)
    input_stamps = receipts.begin(job)
    succeeded = jobs.run(snakemake.params.task, jobs.Files.of(snakemake))
    if succeeded:
        receipts.finish(job, input_stamps)
    os._exit(0 if succeeded else 1)  # leaving at once saves tearing down JAX


def _end_with(build: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(build)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.1)
    os._exit(1)
