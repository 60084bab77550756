"""Settings that were given but change nothing."""

from collections.abc import Iterator, Mapping
from typing import Any

from catchbook.settings.overrides import SettingPath, value_at
from catchbook.settings.section import Section


def idle_settings(settings: Any, path: SettingPath = ()) -> Iterator[tuple[SettingPath, str]]:
    """What each group of settings declares idle, wherever that is not at its default."""
    if isinstance(settings, Section):
        for name, reason in settings.idle():
            inner_path = tuple(name.split(".")) if isinstance(name, str) else name
            if not _is_default(settings, inner_path):
                yield (*path, *inner_path), reason
        settings = dict(settings)
    if isinstance(settings, Mapping):
        for name, value in settings.items():
            yield from idle_settings(value, (*path, str(name)))


def _is_default(section: Section, path: SettingPath) -> bool:
    parent: Any = section
    for name in path[:-1]:
        parent = parent[name] if isinstance(parent, Mapping) else getattr(parent, name)
    if not isinstance(parent, Section):
        return False
    value = getattr(parent, path[-1])
    default = type(parent).model_fields[path[-1]].default
    if isinstance(value, Section):
        # Switching off what would not run anyway is no mistake.
        tree = value.model_dump()
        if value_at(tree, ("enabled",)) is False or value_at(tree, ("peels",)) == 0:
            return True
    return bool(value == default)
