"""Published data files: found on disk or downloaded, and always held to their checksum."""

import os
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from catchbook.errors import InputError, SettingError, Unavailable
from catchbook.results.storage import file_checksum, write_bytes
from catchbook.settings.bundle import own_or_bundled
from catchbook.settings.fields import Count
from catchbook.settings.section import Section
from catchbook.settings.text_files import require_file
from catchbook.settings.yaml_file import YamlFile, validate

PREFIX = "published:"
MANIFEST = "data/published.yaml"
_TIMEOUT_SECONDS = 15


class PublishedFile(Section):
    url: str
    bytes: Count
    sha256: str
    credit: str
    member: str | None = None
    """Its path inside the zip archive at `url`. The size and checksum are the member's."""


@dataclass(frozen=True)
class Source:
    """A data file that is there to be read."""

    name: str
    """As the settings spell it."""
    path: Path
    sha256: str
    url: str | None = None
    credit: str | None = None


@dataclass(frozen=True)
class Library:
    """Where a project looks for published files."""

    project: Path
    mirrors: tuple[str, ...] = ()

    @cached_property
    def manifest(self) -> YamlFile:
        return YamlFile.read(own_or_bundled(self.project, MANIFEST))

    def source(self, name: str, beside: Path) -> Source:
        """The file that a setting names: a published one, or a path from the folder `beside`."""
        if name.startswith(PREFIX):
            return self._published(name.removeprefix(PREFIX))
        path = Path(os.path.normpath(beside / Path(name.replace("\\", "/")).expanduser()))
        require_file(path)
        return Source(name, path, file_checksum(path))

    def keep(self, source: Source) -> None:
        """Copy a published file from its mirror, so that the project no longer needs the mirror."""
        kept = self._raw(source.name.removeprefix(PREFIX))
        if source.url and not kept.exists():
            write_bytes(kept, source.path.read_bytes())

    def _raw(self, key: str) -> Path:
        return self.project / "data" / "raw" / key

    def places(self, key: str) -> list[Path]:
        """Where a published file or folder may lie."""
        mirrors = [*self.mirrors, *os.environ.get("CATCHBOOK_MIRROR", "").split(os.pathsep)]
        return [self._raw(key), *(self.project / folder / key for folder in mirrors if folder)]

    def _published(self, key: str) -> Source:
        if key not in self.manifest.tree or ".." in Path(key).parts or Path(key).anchor:
            raise InputError(self.manifest.path, "", f"no published file is called {key}")
        try:
            entry = validate(PublishedFile, self.manifest.tree[key])
        except SettingError as error:
            raise self.manifest.locate(error.under(key)) from None
        path = next((place for place in self.places(key) if place.is_file()), None)
        if path is None:
            path = _download(entry, self._raw(key), key)
        _verify(entry, path)
        return Source(PREFIX + key, path, entry.sha256, entry.url, entry.credit)


def _verify(entry: PublishedFile, path: Path) -> None:
    actual = file_checksum(path)
    if actual == entry.sha256:
        return
    size = path.stat().st_size
    place = "whole file"
    fault = "its content differs from the published file's"
    if size < entry.bytes:
        place = f"byte {size:,}"
        fault = f"it is truncated: it should have {entry.bytes:,} bytes"
    raise InputError(
        path,
        place,
        f"{fault} (checksum {actual[:12]}…, expected {entry.sha256[:12]}…). Delete it to have it "
        "retrieved again; to use an edited copy, give its path in the stock's settings",
    )


def _download(entry: PublishedFile, target: Path, key: str) -> Path:
    remedy = (
        f"Save {f'{entry.member} from ' if entry.member else ''}{entry.url} under that path, or "
        f"point CATCHBOOK_MIRROR at a folder that holds {key}"
    )
    if os.environ.get("CATCHBOOK_OFFLINE", "0") not in ("", "0"):
        raise Unavailable(target, "", f"not found, and CATCHBOOK_OFFLINE is set. {remedy}")
    import pooch

    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)

    def extract(url: str, output: str, _: object) -> None:
        downloader(url, archive := BytesIO(), None)
        with ZipFile(archive) as members:
            Path(output).write_bytes(members.read(str(entry.member)))

    try:
        fetch = extract if entry.member else downloader
        pooch.retrieve(entry.url, entry.sha256, target.name, target.parent, downloader=fetch)
    except OSError as error:  # includes every failure of `requests`
        cause = f"not found, and the download failed ({type(error).__name__}). {remedy}"
        raise Unavailable(target, "", cause) from None
    except (ValueError, KeyError, BadZipFile):
        cause = f"the download does not match its checksum {entry.sha256[:12]}… and was discarded"
        raise InputError(entry.url, "", cause) from None
    return target
