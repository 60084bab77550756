"""What the Snakefile does around a build: the jobs' environment, the lock, and plain errors."""

import atexit
import os
import secrets
import shlex
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from catchbook.errors import InputError
from catchbook.results.storage import write_text
from catchbook.settings.bundle import PACKAGE

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_MARKER = Path(".snakemake/catchbook-records")
_LOCK = Path(".snakemake/catchbook.lock")
_LOCKED_FOR = "CATCHBOOK_LOCKED"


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
    """A file for the first jobs to depend on. Renewing it has Snakemake run every job again."""
    if not _MARKER.exists():
        write_text(_MARKER, "")
    return _MARKER.as_posix()


def renew_provenance_marker() -> None:
    write_text(_MARKER, secrets.token_hex())


def lock_project() -> None:
    """Unlike Snakemake's lock, the system frees this one when a build is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(_LOCK, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise SystemExit("Error: another build is running in this folder.") from None
    atexit.register(lock.release)
    os.environ[_LOCKED_FOR] = str(Path.cwd())


def is_inside_a_build() -> bool:
    """As a cluster's job is, which reads the Snakefile while its build holds the lock."""
    return os.environ.get(_LOCKED_FOR) == str(Path.cwd())
