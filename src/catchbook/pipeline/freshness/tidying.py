"""Remove what a clean build would not make, and keep a copy of what no build could make again."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from catchbook.pipeline.freshness import receipts
from catchbook.pipeline.freshness.audit import Audit
from catchbook.pipeline.freshness.receipts import Job
from catchbook.pipeline.runs import MISSPECIFIED
from catchbook.wording import listed

# Closed loops and studies can take hours, and carry on from these when they are next asked for.
_KEPT = ("chunks", MISSPECIFIED)


class SetAside:
    """Copies of files that were changed by hand, or that Catchbook has no record of making."""

    def __init__(self) -> None:
        self._folder = Path("results/.set-aside", f"{datetime.now():%Y-%m-%d-%H%M%S}")
        self._files: list[str] = []

    def keep_edits(self, outputs: Iterable[str], audit: Audit) -> None:
        for receipt in filter(None, map(audit.receipt, outputs)):
            self.keep(map(Path, audit.edited_files(receipt)))

    def keep(self, files: Iterable[Path]) -> None:
        for file in files:
            if file.as_posix() not in self._files:
                (self._folder / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, self._folder / file)
                self._files.append(file.as_posix())

    def lines(self) -> list[str]:
        if not self._files:
            return []
        return [
            "",
            f"Changed by hand, or left by an unknown build: {listed(sorted(self._files), 3)}.",
            f"What was replaced or removed is kept in {self._folder.as_posix()}",
        ]


def leftovers(
    jobs: Sequence[Job], formats: Sequence[str], is_output: Callable[[str], bool]
) -> list[str]:
    """The dropped formats, runs and analyses of each document among the jobs."""
    wanted = {path for job in jobs for path in (*job.outputs, *job.logs)}

    def unwanted_in(folder: Path) -> Iterator[str]:
        for path in sorted(folder.iterdir()):
            if path.as_posix() in wanted or path.name in _KEPT:
                continue
            if is_output(path.as_posix()):
                yield path.as_posix()
            elif path.is_dir() and not path.is_symlink():
                yield from unwanted_in(path)

    unwanted = []
    for source in (Path(path) for path in sorted(wanted) if path.endswith("/report.qmd")):
        results = "results" / source.parent.relative_to("reports")
        for form in formats:
            wanted.add(source.with_suffix(f".{form}").as_posix())
            wanted.add((results / f"logs/render-{form}.log").as_posix())
        unwanted += [*unwanted_in(source.parent), *unwanted_in(results)]
    if not unwanted:
        return []
    # Where letter case is ignored, a renamed run is built into the folder with its old name.
    in_use = {_identity(path) for path in wanted if os.path.lexists(path)}
    return [path for path in unwanted if _identity(path) not in in_use]


def _identity(path: str) -> tuple[int, int]:
    status = os.lstat(path)
    return status.st_dev, status.st_ino


def remove(outputs: Sequence[str], audit: Audit, set_aside: SetAside) -> None:
    set_aside.keep_edits(outputs, audit)
    for output in outputs:
        path = Path(output)
        if audit.receipt(output) is None and path.suffix != ".log":
            set_aside.keep(receipts.files_in(output))
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
        with suppress(OSError):  # at the first folder that holds anything else
            for folder in path.parents:
                folder.rmdir()
    receipts.withdraw(outputs)
