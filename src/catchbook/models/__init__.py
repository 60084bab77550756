"""Finding models. Each is a package that the entry point `catchbook.models` names."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from catchbook.errors import SettingError

DEFAULT = "length-sra"
FOR_IMPORTED_LENGTHS = "catch-at-length"
FOR_IMPORTED_AGES = "catch-at-age"
FOR_IMPORTED_LOWESTOFT = "state-space"
FOR_IMPORTED_SYNTHESIS = "ss3"
FOR_CROSS_CHECKS = "catch-curve"
# Where each part of `protocol` lies. A small model may have one file in place of each folder.
_PARTS = {
    "definition": "definition",
    "data": "data/cleaning",
    "importing": "data/importing",
    "fitting": "fitting/estimation",
    "figures": "report/figures",
    "tables": "report/tables",
    "experiments": "study/experiments",
    "study_figures": "study/figures",
    "study_tables": "study/tables",
}


@dataclass(frozen=True)
class Model:
    name: str
    package: str
    folder: Path

    def module(self, part: str) -> str:
        """The name of a part's module, or of an analysis's: the model's own, or the shared one."""
        path = _PARTS.get(part, f"fitting/{part}")
        if (self.folder / f"{path}.py").is_file():
            return f"{self.package}.{path.replace('/', '.')}"
        if part in _PARTS:
            return f"{self.package}.{path.partition('/')[0]}"
        # The cross-check fits another model, which only this package may know of.
        return f"{__name__ if part == 'cross_check' else 'catchbook.analyses'}.{part}"

    def load(self, part: str) -> Any:
        return import_module(self.module(part))

    @property
    def has_translators(self) -> bool:
        """Whether it imports other programs' files itself, as a plug-in may."""
        return (self.folder / f"{_PARTS['importing']}.py").is_file()

    @property
    def sections(self) -> dict[str, Path]:
        """The folder of its templates, under the name by which documents include them."""
        inner = self.folder / "report" / "sections"
        return {self.name: inner if inner.is_dir() else self.folder / "sections"}


def _built_in() -> dict[str, str]:
    """A checkout that was never installed has no entry points, but still has its own models."""
    folders = sorted(file.parent.name for file in Path(__file__).parent.glob("*/definition.py"))
    return {folder.replace("_", "-"): f"{__name__}.{folder}" for folder in folders}


@cache
def installed() -> dict[str, str]:
    """Each model's package, by the model's name."""
    return {entry.name: entry.module for entry in entry_points(group=__name__)} | _built_in()


@cache
def find(name: str) -> Model:
    # Reading every distribution's entry points would slow each job.
    package = _built_in().get(name) or installed().get(name)
    if not (package and (spec := find_spec(package)) and spec.origin):
        names = dict.fromkeys([DEFAULT, *sorted(installed())])
        raise SettingError("model", f"should be one of {', '.join(names)}")
    return Model(name, package, Path(spec.origin).parent)


def named_in(settings: dict[str, Any]) -> Model:
    return find(str(settings.get("model", DEFAULT)))
