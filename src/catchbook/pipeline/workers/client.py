"""A job as Snakemake sees it: a process whose exit status is the job's."""

import json
import os
import pickle
import signal
import sys
from multiprocessing.connection import Client
from pathlib import Path
from typing import Any

from catchbook.pipeline import jobs
from catchbook.pipeline.workers import CONTACT, on_interrupt

_CRASHED = "Error: the process that ran this job ended suddenly. It may have run out of memory."


def run(job: Any) -> None:
    on_interrupt(signal.SIG_DFL)
    if (server := _server()) is None:
        # Leaving at once saves tearing down JAX.
        os._exit(0 if jobs.run(job) else 1)
    subject = job.wildcards.get("stock") or job.wildcards.get("study")
    try:
        server.send((subject, job.rule, dict(os.environ), pickle.dumps(job)))
        succeeded = server.recv()
    except (EOFError, OSError):
        succeeded = None
    if succeeded is None:
        with Path(job.log[0]).open("a", encoding="utf-8") as log:
            jobs.announce(_CRASHED, log)
    os._exit(0 if succeeded else 1)


def _server() -> Any:
    """Workers stand in only for a job that would use their own interpreter and packages."""
    contact = json.loads(os.environ.get(CONTACT, "{}"))
    if contact.get("prefix") != sys.prefix:
        return None
    try:
        return Client(contact["address"], authkey=contact["key"].encode())
    except OSError:
        return None
