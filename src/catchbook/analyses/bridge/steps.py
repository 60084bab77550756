"""The steps of a bridge. Each holds its own change and all of the earlier ones."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from catchbook.analyses.bridge.data_changes import (
    Series,
    Source,
    in_old_years,
    revisions,
    series_of,
)
from catchbook.results.dataset import Dataset
from catchbook.settings.overrides import SettingPath, Tree, value_at

_OBSERVED = {
    **dict.fromkeys(("indices", "indices_at_age", "index_covariance"), "index"),
    "compositions": "ages",
    "length_samples": "lengths",
    "weighings": "weighings",
}
"""The other tables have every year of the catch, and gain years together."""
_BY_NAME = ("indices", "fleets", "gears", "selectivity")
_WITH_THE_DATA = ("units", "ages")
_ABSENT = object()


@dataclass(frozen=True)
class Step:
    label: str
    sources: dict[Series, Source]
    settings: Tree


def steps(old: Dataset, old_settings: Tree, new: Dataset, new_settings: Tree) -> list[Step]:
    before = series_of(old)
    after = series_of(new)
    found = [Step("The previous assessment", dict.fromkeys(before, "old"), old_settings)]
    sources = dict(found[0].sources)
    settings = old_settings
    waiting = list(_differences(old_settings, new_settings))

    def change(
        label: str | None, keys: Iterable[Series] = (), paths: Iterable[SettingPath] = ()
    ) -> None:
        """Take these as the new stock has them. Without a label, that cannot move the fit."""
        nonlocal sources, settings
        keys = list(keys)
        moved: dict[Series, Source] = {**sources, **dict.fromkeys(keys, "new")}
        sources = {key: moved[key] for key in after | before if key in moved}
        sources = {key: own for key, own in sources.items() if key in after or key not in keys}
        for path in list(paths):
            settings = _with_new(settings, new_settings, path)
            waiting.remove(path)
        if label:
            found.append(Step(label, dict(sources), settings))

    def settings_of(name: str) -> list[SettingPath]:
        return [path for path in waiting if path[0] in _BY_NAME and path[1:] == (name,)]

    shared = [key for key in before if key in after]
    longer = [key for key in shared if len(in_old_years(after[key], before[key])) < len(after[key])]
    sources |= {key: "revised" if key in longer else "new" for key in shared}
    framing = [path for path in waiting if path[0] in _WITH_THE_DATA]
    label = "Revised data" if framing or len(revisions(old, new)) else None
    change(label, paths=framing)
    old_names, new_names = ({key.name: None for key in each} for each in (before, after))
    for name in (name for name in old_names if name not in new_names):
        change(
            f"Without {name or 'a table'}", (k for k in before if k.name == name), settings_of(name)
        )
    if yearly := [key for key in longer if key.table not in _OBSERVED]:
        change(f"Catch to {max(after[key]['year'].max() for key in yearly)}", yearly)
    kinds: dict[str, list[Series]] = {}
    for key in (key for key in longer if key.table in _OBSERVED):
        kinds.setdefault(f"New {key.name} {_OBSERVED[key.table]}", []).append(key)
    for label, keys in kinds.items():
        change(label, keys)
    for name in (name for name in new_names if name not in old_names):
        change(f"With {name or 'a table'}", (k for k in after if k.name == name), settings_of(name))
    # A series that a gear has gained or lost is of no use until its setting changes with it.
    change(None, (key for key in after if key not in sources))
    for path in list(waiting):
        change(f"Setting {'.'.join(path)}", paths=[path])
    label = found.pop().label if len(found) > 1 else "No change"
    return [*found, Step(label, dict.fromkeys(after, "new"), new_settings)]


def _differences(old: Any, new: Any, path: SettingPath = ()) -> Iterator[SettingPath]:
    """As deep as a group's own settings. A file's name alone changes no fit."""
    if _unfiled(old) == _unfiled(new):
        return
    deepest = 3 if path and path[0] in _BY_NAME else 2
    groups = isinstance(old, dict) and isinstance(new, dict)
    if not groups or len(path) == deepest or (path and path[-1].endswith("by_year")):
        yield path
        return
    for key in new | old:
        yield from _differences(old.get(key, _ABSENT), new.get(key, _ABSENT), (*path, key))


def _unfiled(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: _unfiled(each) for key, each in value.items() if key != "file"}


def _with_new(settings: Tree, new: Tree, path: SettingPath) -> Tree:
    key = path[0]
    rest = path[1:]
    if key not in new:
        return {name: value for name, value in settings.items() if name != key}
    return settings | {
        key: _with_new(settings[key], new[key], rest) if rest else value_at(new, path)
    }
