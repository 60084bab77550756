"""What the Snakefile does around a build: the jobs' environment, the lock, and plain errors."""

import atexit
import os
import shlex
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from catchbook.errors import InputError
from catchbook.settings.bundle import PACKAGE

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def stopping_on_bad_input(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """End the program with the message alone; Snakemake would wrap it in a traceback."""

    @wraps(function)
    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **keywords)
        except InputError as error:
            raise SystemExit(f"Error: {error}") from None

    return guarded


def needs_quoting(path: str, system: str) -> bool:
    """On Windows the shell may be cmd or bash, and a backslash is only a separator."""
    plain = path.replace("\\", "/").replace("~", "") if system == "nt" else path
    return shlex.quote(plain) != plain


def prepare_job_environment() -> None:
    """Have jobs import the code that was digested, and use one thread."""
    if PACKAGE.parent.name == "src":
        paths = [str(PACKAGE.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    # Snakemake does not quote the interpreter's path, so one with spaces is found by the PATH.
    if needs_quoting(sys.executable, os.name):
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, os.environ["PATH"]])
    os.environ["PJRT_NPROC"] = "1"
    os.environ.setdefault("JAX_PLATFORMS", "cpu")


def provenance_marker() -> str:
    """A file as old as Snakemake's own records, for the first jobs to depend on.

    Results copied without `.snakemake` have lost the settings that made them. This file is then
    new, so they are rebuilt and not trusted.
    """
    marker = Path(".snakemake/catchbook-records")
    if not marker.exists():
        marker.parent.mkdir(exist_ok=True)
        marker.touch()
    return marker.as_posix()


def lock_project() -> None:
    """Unlike Snakemake's lock, the system frees this one when a build is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(".snakemake/catchbook.lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise SystemExit("Error: another build is running in this folder.") from None
    atexit.register(lock.release)


def say_at_exit(message: Callable[[], str]) -> None:
    """Snakemake runs no handler when there is nothing to do, and this must always be said."""
    atexit.register(lambda: (text := message()) and print(f"\n{text}", file=sys.stderr))
