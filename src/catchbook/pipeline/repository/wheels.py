"""Catchbook and its plug-in models as they are installed, each packed into a wheel.

However they were installed, a project's CI may not be able to reach the same source, and a version
number does not tell apart two commits. A copy in the project is exact, and lasts.
"""

import base64
import hashlib
import io
import tomllib
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib.metadata import Distribution, distribution, entry_points
from importlib.util import find_spec
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from catchbook import models
from catchbook.settings.bundle import BUNDLE, PACKAGE

_WHEEL = "Wheel-Version: 1.0\nGenerator: catchbook\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


@dataclass(frozen=True)
class Package:
    name: str
    version: str
    requirements: list[str]
    entry_points: list[tuple[str, str, str]]
    """Group, name and value."""
    files: dict[str, Path]
    """By their paths inside the wheel."""

    @property
    def wheel_name(self) -> str:
        return f"{self._stem}-py3-none-any.whl"

    @property
    def _stem(self) -> str:
        return f"{canonicalize_name(self.name).replace('-', '_')}-{self.version}"

    def wheel(self) -> bytes:
        """The same code always gives the same bytes, so git sees no change where there is none."""
        info = f"{self._stem}.dist-info"
        contents = {name: path.read_bytes() for name, path in sorted(self.files.items())}
        contents[f"{info}/METADATA"] = self._metadata().encode()
        contents[f"{info}/entry_points.txt"] = self._entry_points().encode()
        contents[f"{info}/WHEEL"] = _WHEEL.encode()
        record = [_record_line(name, content) for name, content in contents.items()]
        contents[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            for name, content in contents.items():
                member = zipfile.ZipInfo(name)  # dated 1980
                member.external_attr = 0o100644 << 16
                archive.writestr(member, content, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    def _metadata(self) -> str:
        lines = ["Metadata-Version: 2.1", f"Name: {self.name}", f"Version: {self.version}"]
        requirements = sorted(_normalised(requirement) for requirement in self.requirements)
        lines += [f"Requires-Dist: {requirement}" for requirement in requirements]
        return "\n".join(lines) + "\n"

    def _entry_points(self) -> str:
        groups: dict[str, str] = {}
        for group, name, value in sorted(self.entry_points):
            groups[group] = groups.get(group, f"[{group}]\n") + f"{name} = {value}\n"
        return "\n".join(groups.values())


def installed_packages() -> list[Package]:
    """Catchbook, then each package that adds a model."""
    is_checkout = PACKAGE not in BUNDLE.parents
    catchbook = (
        _from_checkout() if is_checkout else _from_installed(distribution("catchbook"), [PACKAGE])
    )
    plug_ins = {
        entry.dist.name: entry.dist
        for entry in entry_points(group=models.__name__)
        if entry.dist and entry.dist.name != catchbook.name
    }
    return [
        catchbook,
        *(
            _from_installed(plug_in, _top_folders(plug_in))
            for _, plug_in in sorted(plug_ins.items())
        ),
    ]


def _from_checkout() -> Package:
    settings = tomllib.loads((BUNDLE / "pyproject.toml").read_text(encoding="utf-8"))
    project = settings["project"]
    groups = {"console_scripts": project["scripts"], **project["entry-points"]}
    files = dict(_files_under(PACKAGE, PACKAGE.name))
    bundled = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    for source, place in bundled.items():
        files |= _files_under(BUNDLE / source, place)
    return Package(
        name=project["name"],
        version=project["version"],
        requirements=project["dependencies"],
        entry_points=[(group, *entry) for group in groups for entry in groups[group].items()],
        files=files,
    )


def _from_installed(installed: Distribution, folders: Iterable[Path]) -> Package:
    return Package(
        name=installed.name,
        version=installed.version,
        requirements=installed.requires or [],
        entry_points=[(entry.group, entry.name, entry.value) for entry in installed.entry_points],
        files={
            name: path for folder in folders for name, path in _files_under(folder, folder.name)
        },
    )


def _top_folders(plug_in: Distribution) -> set[Path]:
    """Found by import, since an editable installation does not list its files."""
    entries = plug_in.entry_points.select(group=models.__name__)
    specs = [find_spec(entry.module.partition(".")[0]) for entry in entries]
    return {
        Path(folder) for spec in specs if spec for folder in spec.submodule_search_locations or ()
    }


def _files_under(source: Path, place: str) -> Iterator[tuple[str, Path]]:
    for path in (source, *source.rglob("*")):
        inner = path.relative_to(source)
        is_litter = any(part == "__pycache__" or part.startswith(".") for part in inner.parts)
        if path.is_file() and not is_litter:
            yield (Path(place) / inner).as_posix(), path


def _normalised(text: str) -> str:
    requirement = Requirement(text)
    requirement.name = canonicalize_name(requirement.name)
    return str(requirement)


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f'"{name}",sha256={digest},{len(content)}\n'
