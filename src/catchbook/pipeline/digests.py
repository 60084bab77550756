"""A digest of the library code that a job runs, which Snakemake itself cannot see."""

import re
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

from catchbook import models
from catchbook.models import Model
from catchbook.pipeline.tasks import JobCode
from catchbook.released_names import present_modules
from catchbook.results.storage import file_checksum, fingerprint
from catchbook.settings.bundle import BUNDLE, PACKAGE, installed_version, template_files

# Parsing every module would take a tenth of a run that has nothing to do.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_FOR_TYPES_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?:(?: .*)?\n)+", re.MULTILINE)

# Imported name → distributions, for the libraries whose version can change an output.
_LIBRARIES = {
    "numpy": ["numpy"],
    "scipy": ["scipy"],
    "pandas": ["pandas"],
    "jax": ["jax", "jaxlib"],
    "blackjax": ["blackjax"],
    "arviz_stats": ["arviz-stats"],
    "matplotlib": ["matplotlib", "pillow"],
    "jinja2": ["jinja2"],
    "pypandoc": ["pypandoc-binary"],
    "rdata": ["rdata"],
    "openpyxl": ["openpyxl"],
    "xlrd": ["xlrd"],
    "typst": ["typst"],
    "python_calamine": ["python-calamine"],
    "charset_normalizer": ["charset-normalizer"],
    "pydantic": ["pydantic"],
    "ruamel": ["ruamel.yaml"],
}


def job_code(job: str, model: Model | None = None, *parts: str) -> JobCode:
    """A job, with a digest of all the code that it and these parts of a model reach."""
    modules = [model.module(part) for part in parts] if model else []
    return JobCode(module=job, digest=code_digest(f"catchbook.pipeline.jobs.{job}", *modules))


@cache
def code_digest(*modules: str) -> str:
    reached = sorted(imported_by(*modules))
    libraries = [library for name in reached for library in _LIBRARIES.get(name, [])]
    return fingerprint([source_digest(*modules), *map(installed_version, libraries)])


@cache
def source_digest(*modules: str) -> str:
    """Of Catchbook's and the models' own code, without the libraries."""
    reached = sorted(imported_by(*modules))
    return fingerprint([(name, _checksum(name)) for name in reached if _file(name)])


def library_versions() -> dict[str, str]:
    names = [
        "catchbook",
        "snakemake",
        *(name for distributions in _LIBRARIES.values() for name in distributions),
    ]
    return {name: installed_version(name) for name in names}


def installation_digest() -> str:
    """Of all the code and templates as they are on disk now, whichever jobs use them."""
    plug_ins = [models.find(name).folder for name in sorted(models.installed())]
    folders = [PACKAGE, *(folder for folder in plug_ins if PACKAGE not in folder.parents)]
    files = [
        path
        for folder in folders
        for path in sorted(folder.rglob("*.*"))
        if path.suffix in (".py", ".qmd", ".yaml", ".json") and path.is_file()
    ]
    if Path.cwd() != BUNDLE:  # in a checkout they are the project's own
        files += template_files(BUNDLE).values()
    return fingerprint([library_versions(), *map(file_checksum, files)])


def imported_by(*modules: str) -> set[str]:
    reached = set()
    waiting = list(modules)
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            waiting += _imports(name)
    return reached


@cache
def _file(module: str) -> Path | None:
    """Catchbook's own modules, and those of installed models. The top package only forwards."""
    top, *rest = module.split(".")
    if top == "catchbook" and rest:
        path = PACKAGE.joinpath(*rest)
    elif top != "catchbook" and top in {name.split(".")[0] for name in models.installed().values()}:
        path = Path(str(getattr(find_spec(top), "origin", ""))).parent.joinpath(*rest)
    else:
        return None
    return next(filter(Path.is_file, (path.with_suffix(".py"), path / "__init__.py")), None)


@cache
def _checksum(module: str) -> str:
    file = _file(module)
    return file_checksum(file) if file else ""


def source_text(module: str) -> str:
    """With the same line ends on every system."""
    file = _file(module)
    return file.read_text(encoding="utf-8") if file else ""


@cache
def _imports(module: str) -> list[str]:
    file = _file(module)
    source = _FOR_TYPES_ONLY.sub("", source_text(module))
    names = []
    for package, members, plain in _IMPORT.findall(source):
        if package.startswith("."):
            importing_package = (
                module if file and file.stem == "__init__" else module.rpartition(".")[0]
            )
            package = resolve_name(package, importing_package)
        names += [
            plain or package,
            *(f"{package}.{member}" for member in re.findall(r"\w+", members)),
        ]
    names = [module for name in names for module in present_modules(name)]
    return [name if _file(name) else name.partition(".")[0] for name in names]
