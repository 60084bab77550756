"""A YAML settings file that can say on which line each setting stands."""

import difflib
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from catchbook.errors import Fault, InputError, SettingError, together
from catchbook.released_names.tables import RENAMED_SETTINGS
from catchbook.settings.overrides import Tree, value_at
from catchbook.settings.text_files import read_text

Settings = TypeVar("Settings", bound=BaseModel)
_MOST_VALUES = 100_000  # YAML aliases can make a small file endless


@dataclass(frozen=True)
class YamlFile:
    path: Path
    tree: Tree
    lines: dict[tuple[str, ...], int]

    @classmethod
    def read(cls, path: Path) -> "YamlFile":
        lines: dict[tuple[str, ...], int] = {}
        try:
            tree = _plain_tree(YAML().load(read_text(path).text.replace("\u00a0", " ")), (), lines)
        except MarkedYAMLError as error:
            mark = error.problem_mark or error.context_mark
            cause = f"this is not valid YAML ({error.problem})"
            raise InputError(path, f"line {mark.line + 1}", cause) from None
        except (YAMLError, ValueError, RecursionError) as error:
            raise InputError(path, "", f"this is not valid YAML ({error})") from None
        if not isinstance(tree, dict | None):
            raise InputError(path, "line 1", "settings should be `name: value` lines")
        return cls(path, tree or {}, lines)

    def with_present_names(self) -> "YamlFile":
        """A stock file whose settings have today's names, so that it merges with any other."""
        tree = deepcopy(self.tree)
        lines = dict(self.lines)
        for old_path, new_name in RENAMED_SETTINGS.items():
            *group_path, old_name = old_path
            group = value_at(tree, tuple(group_path))
            if not (isinstance(group, dict) and old_name in group):
                continue
            if new_name in group:
                cause = f"this is an earlier name of `{new_name}`; give only one of them"
                raise self.locate(SettingError(old_path, cause))
            group[new_name] = group.pop(old_name)
            for path, line in self.lines.items():
                if path[: len(old_path)] == old_path:
                    lines[(*group_path, new_name, *path[len(old_path) :])] = line
        return YamlFile(self.path, tree, lines)

    def depth_of(self, setting: tuple[str, ...]) -> int:
        """How many leading parts of the setting's path this file spells out."""
        return next((n for n in range(len(setting), 0, -1) if setting[:n] in self.lines), 0)

    def locate(self, error: Fault) -> Fault:
        return located([self], error)

    def _place(self, error: SettingError) -> InputError:
        line = self.lines.get(error.path[: self.depth_of(error.path)])
        place = [f"line {line}"] if line else []
        place += [f"setting {'.'.join(error.path)}"] if error.path else []
        return InputError(self.path, ", ".join(place), error.cause)


def located(chain: Sequence[YamlFile], error: Fault) -> Fault:
    """Each problem, in whichever of some files that extend each other says most of its setting."""

    def placed(each: SettingError) -> InputError:
        return max(chain, key=lambda file: file.depth_of(each.path))._place(each)

    return together(
        placed(problem) if isinstance(problem, SettingError) else problem
        for problem in error.problems
    )


def _plain_tree(node: Any, path: tuple[str, ...], lines: dict[tuple[str, ...], int]) -> Any:
    if len(lines) > _MOST_VALUES:
        raise ValueError(f"more than {_MOST_VALUES:,} values")
    if isinstance(node, Mapping | list):
        keys = list(node) if isinstance(node, Mapping) else range(len(node))
        marks = node.lc.data or {}  # type: ignore[union-attr]
        for key in keys:
            lines[(*path, str(key))] = marks[key][0] + 1 if key in marks else lines.get(path, 1)
        items = {str(key): _plain_tree(node[key], (*path, str(key)), lines) for key in keys}
        return items if isinstance(node, Mapping) else list(items.values())
    kind = next((kind for kind in (bool, int, float) if isinstance(node, kind)), str)
    return None if node is None else kind(node)


def validate(
    settings_class: type[Settings], tree: Mapping[str, Any], under: tuple[str, ...] = ()
) -> Settings:
    """Validate a tree that stands `under` some path, or raise all of its faults."""
    try:
        return settings_class.model_validate(tree)
    except ValidationError as failure:
        faults = sorted(failure.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    # A misspelt key also makes the right one go missing: the misspelling is the cause.
    misspelt = {fault["loc"][:-1] for fault in faults if fault["type"] == "extra_forbidden"}
    raise together(
        _setting_error(settings_class, fault).under(*under)
        for fault in faults
        if fault["type"] != "missing" or fault["loc"][:-1] not in misspelt
    )


def _setting_error(settings_class: type[BaseModel], fault: Any) -> SettingError:
    path = tuple(str(part) for part in fault["loc"] if part not in _NOT_KEYS)
    inner = fault.get("ctx", {}).get("error")
    if isinstance(inner, SettingError):
        return SettingError(path + inner.path, inner.cause)
    if fault["type"] == "extra_forbidden":
        return SettingError(path, _unknown_key(settings_class, path))
    if fault["type"] == "missing":
        return SettingError(path, "this setting is required")
    cause = str(inner) if inner else fault["msg"].removeprefix("Input ")
    if fault["type"] in ("model_type", "dict_type"):
        cause = "should be a group of `name: value` settings"
    if not isinstance(fault["input"], dict | list):
        cause += f" (found {'nothing' if fault['input'] is None else repr(fault['input'])})"
    return SettingError(path, cause)


_NOT_KEYS = ("<number>", "<list>", "<mapping>", "<word>", "[key]")


def sections_in(annotation: Any) -> list[type[BaseModel]]:
    """The settings classes that a field's type mentions."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for part in get_args(annotation) for section in sections_in(part)]


def _unknown_key(section: type[BaseModel], path: Sequence[str]) -> str:
    for part in path[:-1]:
        if part in section.model_fields:
            section = next(iter(sections_in(section.model_fields[part].annotation)), section)
    known = list(section.model_fields)
    close = difflib.get_close_matches(path[-1].lower(), known, n=1)
    hint = f"did you mean `{close[0]}`?" if close else f"the settings here are {', '.join(known)}"
    return f"there is no such setting; {hint}"
