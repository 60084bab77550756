"""A digest of the library code that a job runs, which Snakemake itself cannot see."""

import re
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from catchbook import models
from catchbook.bundle import PACKAGE
from catchbook.storage import file_checksum, fingerprint

# Parsing every module would take a tenth of a run that has nothing to do.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_FOR_TYPES_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?:(?: .*)?\n)+", re.MULTILINE)

# Imported name → distribution, for the libraries whose version can change an output.
_LIBRARIES = {
    "numpy": "numpy",
    "scipy": "scipy",
    "pandas": "pandas",
    "jax": "jax",
    "blackjax": "blackjax",
    "arviz_stats": "arviz-stats",
    "matplotlib": "matplotlib",
    "jinja2": "jinja2",
    "pypandoc": "pypandoc-binary",
    "rdata": "rdata",
    "openpyxl": "openpyxl",
    "xlrd": "xlrd",
    "typst": "typst",
    "python_calamine": "python-calamine",
}


def job_digest(job: str, model: str | None = None, *parts: str) -> str:
    """The digest of a job's module and of the named modules of a model, with all they import."""
    own = [f"{models.MODELS[model]}.{part}" for part in parts] if model else []
    return code_digest(f"catchbook.jobs.{job}", *own)


@cache
def code_digest(*modules: str) -> str:
    reached = sorted(imported_by(*modules))
    files = [(name, _checksum(name)) for name in reached if _file(name)]
    libraries = [_version(_LIBRARIES[name]) for name in reached if name in _LIBRARIES]
    return fingerprint([files, libraries])


def imported_by(*modules: str) -> set[str]:
    reached, waiting = set(), list(modules)
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            waiting += _imports(name)
    return reached


@cache
def _file(module: str) -> Path | None:
    top, *rest = module.split(".")
    path = PACKAGE.joinpath(*rest)
    # The top package only forwards names to users; no job depends on it.
    candidates = (
        (path.with_suffix(".py"), path / "__init__.py") if top == "catchbook" and rest else ()
    )
    return next((file for file in candidates if file.is_file()), None)


@cache
def _checksum(module: str) -> str:
    file = _file(module)
    return file_checksum(file) if file else ""


@cache
def _imports(module: str) -> list[str]:
    file = _file(module)
    source = _FOR_TYPES_ONLY.sub("", file.read_text(encoding="utf-8")) if file else ""
    names = []
    for package, members, plain in _IMPORT.findall(source):
        names += [plain or package, *(f"{package}.{each}" for each in re.findall(r"\w+", members))]
    return [name if _file(name) else name.partition(".")[0] for name in names]


@cache
def _version(distribution: str) -> str:
    try:
        return f"{distribution} {version(distribution)}"
    except PackageNotFoundError:
        return distribution
