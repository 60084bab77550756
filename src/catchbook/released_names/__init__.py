"""The names of earlier releases, which still work. `tables` lists them, and nothing else need."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType
from typing import Any

from catchbook.released_names import tables
from catchbook.released_names.members import keep_members

_PREFIX = "catchbook."
MOVED = {_PREFIX + old: _PREFIX + new for old, new in tables.MOVED_MODULES.items()}
_OLD_PACKAGES = {old.rpartition(".")[0] for old in MOVED}
_RENAMED_IN = {_PREFIX + module: names for module, names in tables.RENAMED.items()}
_CLASSES_IN = {_PREFIX + module: classes for module, classes in tables.RENAMED_MEMBERS.items()}


def present_modules(name: str) -> list[str]:
    """Where the code lies that an import of this dotted name, old or new, reaches today."""
    module, _, attribute = name.rpartition(".")
    if attribute in _RENAMED_IN.get(module := MOVED.get(module, module), {}):
        return [_place(module, attribute)[0]]
    return [MOVED.get(name, name)]


def _place(module: str, old_name: str) -> tuple[str, str]:
    """The module and the name that a renamed function, class or constant has now."""
    new_module, _, new_name = _RENAMED_IN[module][old_name].rpartition(":")
    return _PREFIX + new_module if new_module else module, new_name


class ReleasedNames:
    """An import hook. It answers only for the modules that the tables name."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if name in _OLD_PACKAGES and not PathFinder.find_spec(name, path):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        if name in _RENAMED_IN or name in _CLASSES_IN:
            spec = PathFinder.find_spec(name, path)
            if spec and spec.origin:
                spec.loader = _AddingOldNames(name, spec.origin)
            return spec
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])


class _AddingOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        for class_name, renamed in _CLASSES_IN.get(self.name, {}).items():
            keep_members(getattr(module, class_name), renamed)

        def by_old_name(name: str) -> Any:
            if name not in _RENAMED_IN.get(self.name, {}):
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            new_module, new_name = _place(self.name, name)
            return attrgetter(new_name)(import_module(new_module))

        vars(module)["__getattr__"] = by_old_name
