"""The catch-at-age model's settings classes, and the settings that an archive carries."""

from collections.abc import Callable
from pathlib import Path

from catchbook.settings.overrides import Tree, merged, value_at
from catchbook.settings.yaml_file import validate

from .originals.layouts import read_archive
from .settings.stock import Archive, CatchAtAgeStock
from .study.settings import SelectivityStudy, resolve_scenarios

__all__ = ["SETTINGS", "STUDY", "resolve_scenarios", "with_file_settings"]

SETTINGS = CatchAtAgeStock
STUDY = SelectivityStudy


def with_file_settings(tree: Tree, locate: Callable[[str], Path]) -> Tree:
    """Whatever the settings leave unsaid comes from the archive."""
    if tree.get("archive") is None:
        return tree
    carried = read_archive(validate(Archive, tree["archive"], ("archive",)), locate).settings
    indices = carried["indices"].items()
    archived_indices = {
        name: index for name, index in indices if not value_at(tree, ("indices", name, "file"))
    }
    return merged({**carried, "indices": archived_indices}, tree)
