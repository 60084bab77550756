"""The steps of a bridge. Each holds its own change and all of the earlier ones."""

from collections.abc import Collection, Iterator, Sequence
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
    **dict.fromkeys(("compositions", "age_samples"), "ages"),
    **dict.fromkeys(("mean_sizes", "mean_weights", "sizes_at_age"), "sizes of fish"),
    "discards": "discards",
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
    bridge = _Bridge(old, old_settings, new, new_settings)
    bridge.revise_data(has_revisions=not revisions(old, new).empty)
    bridge.drop_series()
    bridge.add_years()
    bridge.add_series()
    bridge.change_settings()
    return bridge.finished()


class _Bridge:
    """The steps so far, and the data and settings at the end of them."""

    def __init__(self, old: Dataset, old_settings: Tree, new: Dataset, new_settings: Tree) -> None:
        self.before = series_of(old)
        self.after = series_of(new)
        self.new_settings = new_settings
        self.settings = old_settings
        self.sources: dict[Series, Source] = dict.fromkeys(self.before, "old")
        self.steps = [Step("The previous assessment", dict(self.sources), old_settings)]
        self.settings_to_change = list(_differences(old_settings, new_settings))
        self.shared = [key for key in self.before if key in self.after]
        self.lengthened = [key for key in self.shared if self._has_new_years(key)]

    def revise_data(self, has_revisions: bool) -> None:
        for key in self.shared:
            self.sources[key] = "revised" if key in self.lengthened else "new"
        framing = [path for path in self.settings_to_change if path[0] in _WITH_THE_DATA]
        self._change("Revised data" if framing or has_revisions else None, paths=framing)

    def drop_series(self) -> None:
        self._change_those_only_in(self.before, self.after, "Without")

    def add_series(self) -> None:
        self._change_those_only_in(self.after, self.before, "With")
        # A series that a gear has gained or lost is of no use until its setting changes with it.
        self._change(None, [key for key in self.after if key not in self.sources])

    def add_years(self) -> None:
        by_label: dict[str | None, list[Series]] = {None: []}
        for key in self.lengthened:
            by_label.setdefault(self._observed_as(key), []).append(key)
        if yearly := by_label.pop(None):
            # Weights and maturity may run on into a forecast's years.
            dated = [self.after[key] for key in yearly if "year" in self.after[key]]
            last_years = [rows["year"].max() for rows in dated]
            self._change(f"Catch to {min(last_years)}" if dated else None, yearly)
        for label, keys in by_label.items():
            self._change(f"New {label}", keys)

    def _observed_as(self, key: Series) -> str | None:
        """What a series is called, unless it gains its years with the catch."""
        if key.table == "extents" and Series("indices_at_age", key.name) in self.after:
            return f"{key.name} index"
        return f"{key.name} {_OBSERVED[key.table]}" if key.table in _OBSERVED else None

    def change_settings(self) -> None:
        for path in list(self.settings_to_change):
            self._change(f"Setting {'.'.join(path)}", paths=[path])

    def finished(self) -> list[Step]:
        """The last step is the new assessment itself."""
        steps = list(self.steps)
        label = steps.pop().label if len(steps) > 1 else "No change"
        return [*steps, Step(label, dict.fromkeys(self.after, "new"), self.new_settings)]

    def _has_new_years(self, key: Series) -> bool:
        return not in_old_years(self.after[key], self.before[key]).equals(self.after[key])

    def _change_those_only_in(
        self, side: Collection[Series], other: Collection[Series], word: str
    ) -> None:
        """A step for each fleet or index that the other side lacks, with its settings."""
        other_names = {key.name for key in other}
        for name in dict.fromkeys(key.name for key in side if key.name not in other_names):
            keys = [key for key in side if key.name == name]
            paths = [
                path
                for path in self.settings_to_change
                if path[0] in _BY_NAME and path[1:] == (name,)
            ]
            self._change(f"{word} {name or 'a table'}", keys, paths)

    def _change(
        self, label: str | None, keys: Sequence[Series] = (), paths: Sequence[SettingPath] = ()
    ) -> None:
        """Take these as the new stock has them. Without a label, that cannot move the fit."""
        sources: dict[Series, Source] = {**self.sources, **dict.fromkeys(keys, "new")}
        dropped = [key for key in keys if key not in self.after]
        in_new_order = self.after | self.before
        self.sources = {
            key: sources[key] for key in in_new_order if key in sources and key not in dropped
        }
        for path in paths:
            self.settings = _with_new(self.settings, self.new_settings, path)
            self.settings_to_change.remove(path)
        if label:
            self.steps.append(Step(label, dict(self.sources), self.settings))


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
    return {key: _unfiled(inner) for key, inner in value.items() if key != "file"}


def _with_new(settings: Tree, new: Tree, path: SettingPath) -> Tree:
    key = path[0]
    rest = path[1:]
    if key not in new:
        return {name: value for name, value in settings.items() if name != key}
    return settings | {
        key: _with_new(settings[key], new[key], rest) if rest else value_at(new, path)
    }
