"""The published layouts, behind one reader."""

from collections.abc import Callable
from pathlib import Path

from catchbook.models.catch_at_age import iscam_files, pollock_files
from catchbook.models.catch_at_age.archive import Archived
from catchbook.models.catch_at_age.settings import Archive


def read_archive(archive: Archive, locate: Callable[[str], Path]) -> Archived:
    def optional(*names: str | None) -> list[Path | None]:
        return [locate(name) if name else None for name in names]

    if archive.layout == "iscam":
        return iscam_files.read(locate(archive.dat), *optional(archive.ctl))
    others = optional(archive.covariance, archive.selectivity_steps, archive.weights)
    return pollock_files.read(locate(archive.dat), *others)
