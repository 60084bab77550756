"""Warm processes that run a build's jobs, so that each imports and compiles only once.

Snakemake starts every job as a small client, which hands it to the build's server and waits. With
no server, as on a cluster or in a conda environment, the client runs the job itself.
"""

import atexit
import json
import os
import secrets
import signal
import subprocess
import sys
from typing import Any

CONTACT = "CATCHBOOK_WORKERS"
BUILD_PROCESS = "CATCHBOOK_BUILD"
# As Snakemake sets them for a job with one thread. Sums in another order would round otherwise.
_THREAD_COUNTS = [f"{name}_NUM_THREADS" for name in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")]
_THREAD_COUNTS += ["VECLIB_MAXIMUM_THREADS"]


def on_interrupt(handler: Any) -> None:
    """A build that ignores Ctrl-C, as one in the background does, goes on ignoring it."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, handler)


def tie_jobs_to_this_process() -> None:
    """A job that outlived a killed build could overwrite the results of the next."""
    os.environ[BUILD_PROCESS] = str(os.getpid())


class Pool:
    """Its server lasts until its standard input closes, which even `kill -9` brings about."""

    def __init__(self) -> None:
        self._key = secrets.token_hex(16)
        self._server: subprocess.Popen[str] | None = None

    def warm_up(self) -> None:
        self._server = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__name__}.server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | dict.fromkeys(_THREAD_COUNTS, "1"),
        )
        print(self._key, file=self._server.stdin, flush=True)
        atexit.register(self.close)

    def serve(self) -> None:
        """Tell the jobs where the workers are."""
        if self._server is None:
            self.warm_up()
        if self._server and self._server.stdout and (address := self._server.stdout.readline()):
            contact = {"address": json.loads(address), "key": self._key, "prefix": sys.prefix}
            os.environ[CONTACT] = json.dumps(contact)

    def close(self) -> None:
        if self._server:
            self._server.communicate()
            self._server = None
