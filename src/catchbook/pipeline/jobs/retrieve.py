"""Put a run's data files in place, and record their checksums and credit."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from catchbook.data.files.published import Library, Source
from catchbook.errors import InputError
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import RetrieveTask
from catchbook.results.storage import write_json
from catchbook.settings.project import STOCKS_FOLDER, read_project_settings
from catchbook.settings.section import validating_settings


def locate(checksums: Mapping[str, str], config: Mapping[str, Any]) -> list[Source]:
    library = Library(Path(), tuple(read_project_settings(Path(), config).mirrors))
    sources = [library.source(name, STOCKS_FOLDER) for name in checksums]
    for source in sources:
        if source.sha256 != checksums[source.name]:
            raise InputError(source.path, "", "the file changed during the build; run again")
        library.keep(source)
    return sources


def described(sources: list[Source]) -> list[dict[str, str | None]]:
    keys = ("name", "sha256", "url", "credit")
    return [{key: getattr(source, key) for key in keys} for source in sources]


@validating_settings
def main(task: RetrieveTask, files: Files) -> None:
    sources = described(locate(task.files, files.config))
    write_json(files.outputs["sources"], {"files": sources})
    print(f"{len(sources)} file(s) verified")
