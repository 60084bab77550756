"""What is installed: versions, and the workflow and templates of the wheel or the checkout."""

from collections.abc import Mapping
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]


def own_or_bundled(project: Path, relative: str) -> Path:
    """The project's own copy of a file if it has one, and otherwise Catchbook's."""
    in_project = project / relative
    return in_project if in_project.exists() else BUNDLE / relative


def template_files(project: Path, sections: Mapping[str, Path] = {}) -> dict[str, Path]:
    """The file that each template name resolves to. `sections` are a model's, by its name.

    A section that the model lacks comes from `default/`, and a project can replace any single one.
    """

    def files(folder: Path, prefix: str = "") -> dict[str, Path]:
        paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
        return {prefix + p.relative_to(folder).as_posix(): p for p in paths if p.name[0] != "."}

    bundled = BUNDLE / "reports" / "templates"
    templates = files(bundled)
    for model, folder in sections.items():
        templates |= files(bundled / "default", f"{model}/") | files(folder, f"{model}/")
    return templates | files(project / "reports" / "templates")


@cache
def installed_version(distribution: str) -> str:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return "not installed"
