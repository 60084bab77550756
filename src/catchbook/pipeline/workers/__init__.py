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


def on_interrupt(handler: Any) -> None:
    """A build that ignores Ctrl-C, as one in the background does, goes on ignoring it."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, handler)


def start() -> None:
    """The server lasts until its standard input closes, which even `kill -9` brings about."""
    key = secrets.token_hex(16)
    server = subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__name__}.server"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    assert server.stdin and server.stdout
    print(key, file=server.stdin, flush=True)
    if address := server.stdout.readline():
        contact = {"address": json.loads(address), "key": key, "prefix": sys.prefix}
        os.environ[CONTACT] = json.dumps(contact)
    atexit.register(server.communicate)
