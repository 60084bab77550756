"""Running Snakemake as a child process, which ends when its parent is told to."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from catchbook.settings.bundle import BUNDLE

_SECONDS_TO_TIDY = 15


def run_snakemake(project: Path, arguments: Sequence[str]) -> int:
    # A later --cores among the arguments overrides this one.
    command = [sys.executable, "-m", "snakemake", "--cores", "all"]
    command += ["--snakefile", str(BUNDLE / "Snakefile"), *arguments]
    with _exiting_on_sigterm(), subprocess.Popen(command, cwd=project) as snakemake:
        try:
            return snakemake.wait()
        except KeyboardInterrupt:
            # Ctrl-C reaches Snakemake too, which needs a moment to tidy its jobs and the terminal.
            with suppress(subprocess.TimeoutExpired):
                snakemake.wait(timeout=2)
            raise
        finally:
            _stop(snakemake)


@contextmanager
def _exiting_on_sigterm() -> Iterator[None]:
    """By default it ends Python on the spot. A caller's own handler is left alone."""
    is_default = signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if not (is_default and threading.current_thread() is threading.main_thread()):
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _stop(snakemake: "subprocess.Popen[bytes]") -> None:
    """Told to end, Snakemake starts no more jobs but waits for those running, so end them too."""
    family = _descendants(snakemake)
    snakemake.terminate()
    deadline = time.monotonic() + _SECONDS_TO_TIDY
    while snakemake.poll() is None and time.monotonic() < deadline:
        time.sleep(0.25)
        family |= _descendants(snakemake)
        for process in family:
            with suppress(psutil.Error):
                process.terminate()
    snakemake.kill()
    for process in family:
        with suppress(psutil.Error):
            process.kill()


def _descendants(snakemake: "subprocess.Popen[bytes]") -> set[psutil.Process]:
    with suppress(psutil.Error):
        if snakemake.poll() is None:
            return set(psutil.Process(snakemake.pid).children(recursive=True))
    return set()
