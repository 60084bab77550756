"""A job as Snakemake sees it: a process whose exit status is the job's."""

import json
import os
import pickle
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Client
from typing import Any

from catchbook.pipeline import jobs
from catchbook.pipeline.freshness import receipts
from catchbook.pipeline.workers import BUILD_PROCESS, CONTACT, on_interrupt

_CRASHED = "Error: the process that ran this job ended suddenly. It may have run out of memory."


def run(snakemake: Any) -> None:
    on_interrupt(signal.SIG_DFL)
    declared = receipts.Job.of(snakemake.rule, snakemake)
    input_stamps = receipts.begin(declared)
    task = snakemake.params.task
    files = jobs.Files.of(snakemake)
    if server := _server():
        succeeded = _run_in_a_worker(declared, task, files, server)
    else:
        succeeded = _run_here(task, files)
    if succeeded:
        receipts.finish(declared, input_stamps)
    os._exit(0 if succeeded else 1)  # leaving at once saves tearing down JAX


def _run_in_a_worker(
    job: receipts.Job, task: dict[str, Any], files: jobs.Files, server: Any
) -> bool:
    subject = job.wildcards.get("stock") or job.wildcards.get("study")
    try:
        server.send((subject, job.rule, dict(os.environ), pickle.dumps((task, files))))
        succeeded = server.recv()
    except (EOFError, OSError):
        succeeded = None
    if succeeded is None:
        with files.log.open("a", encoding="utf-8") as log:
            jobs.announce(_CRASHED, log)
    return bool(succeeded)


def _run_here(task: dict[str, Any], files: jobs.Files) -> bool:
    if build := os.environ.get(BUILD_PROCESS):
        threading.Thread(target=_end_with, args=(int(build),), daemon=True).start()
    return jobs.run(task, files)


def _end_with(build: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(build)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.1)
    os._exit(1)


def _server() -> Any:
    """Workers stand in only for a job that would use their own interpreter and packages."""
    contact = json.loads(os.environ.get(CONTACT, "{}"))
    if contact.get("prefix") != sys.prefix:
        return None
    try:
        return Client(contact["address"], authkey=contact["key"].encode())
    except OSError:
        return None
