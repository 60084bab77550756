"""The user's files behind a document, so that it can be judged without planning its build."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from catchbook.pipeline.freshness.audit import Audit
from catchbook.pipeline.freshness.receipts import files_in

INSTALLATION_CHANGED = "Catchbook, or a library that it uses, has changed"


@dataclass(frozen=True)
class Sources:
    files: dict[str, str | None]
    """Checksums of settings, data, prose and the project's own templates."""
    seed: int
    installation: str

    def changed_file(self, now: Audit) -> str | None:
        """The first that differs, in words."""
        for path in (*self.files, *own_templates()):
            if now.checksum(path) != self.files.get(path):
                return f"{path} has changed" if now.checksum(path) else f"{path} is missing"
        return None

    def change(self, seed: int | None, now: Audit) -> str | None:
        """Why a build might now give something else. `seed` is None if it cannot be read."""
        if changed := self.changed_file(now):
            return changed
        if seed != self.seed:
            return "the project's settings have changed"
        if now.installation() != self.installation:
            return INSTALLATION_CHANGED
        return None


class Snapshot:
    """The source files as they were when the build began."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self._installation = audit.installation()
        self._templates = own_templates()
        # Before any is read, so that no edit can slip in between.
        for path in (*self._templates, *map(Path.as_posix, Path("config").rglob("*.y*ml"))):
            audit.checksum(path)

    def sources(self, files: Mapping[str, str | None], seed: int) -> Sources:
        """`files` has the checksums that the plan itself took, and None for the rest."""
        paths = [*files, *self._templates]
        checksums = {path: files.get(path) or self._audit.checksum(path) for path in paths}
        return Sources(checksums, seed, self._installation)


def own_templates() -> list[str]:
    return [path.as_posix() for path in files_in("reports/templates")]
