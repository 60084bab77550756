"""The published layouts, behind one reader."""

from collections.abc import Callable
from pathlib import Path

from ..settings.stock import Archive
from . import iscam_files, pollock_files
from .archive import Archived


def read_archive(archive: Archive, locate: Callable[[str], Path]) -> Archived:
    def optional(*names: str | None) -> list[Path | None]:
        return [locate(name) if name else None for name in names]

    if archive.layout == "iscam":
        return iscam_files.read(locate(archive.dat), *optional(archive.ctl))
    others = optional(archive.covariance, archive.selectivity_steps, archive.weights)
    return pollock_files.read(locate(archive.dat), *others)
