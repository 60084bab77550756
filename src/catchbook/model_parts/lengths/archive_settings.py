"""The settings that an archive's files carry."""

from collections.abc import Callable
from pathlib import Path

from catchbook.data.lengths.archive import read_ctl, read_dat
from catchbook.model_parts.lengths.settings import Archive
from catchbook.settings.overrides import Tree, merged, value_at
from catchbook.settings.yaml_file import validate


def with_file_settings(tree: Tree, locate: Callable[[str], Path]) -> Tree:
    """Whatever the settings leave unsaid comes from the archive."""
    if tree.get("archive") is None:
        return tree
    archive = validate(Archive, tree["archive"], ("archive",))
    dat = read_dat(locate(archive.dat))
    carried = dict(dat.life_history)
    if tree.get("maturity") is None and tree.get("spawning_output") is None:
        carried[archive.fecundity.replace("-", "_")] = dat.fecundity
    index: Tree = {"sigma": dat.index_sigma, "vulnerability": dat.vulnerability}
    if archive.ctl:
        carried["recruitment"], index["q_prior"] = read_ctl(locate(archive.ctl), dat)
        if value_at(tree, ("recruitment", "steepness")) is not None:
            del carried["recruitment"]["kappa"]
    named = tree.get("indices") or {"survey": {}}
    names = named if isinstance(named, dict) else {}
    fileless = [name for name in names if value_at(named, (name, "file")) is None]
    carried["indices"] = dict.fromkeys(fileless[:1], index)
    return merged(carried, tree)
