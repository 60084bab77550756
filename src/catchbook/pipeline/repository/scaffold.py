"""Write a project's README, pinned environment, Slurm profile and workflow, sparing any edits."""

import hashlib
import json
import sys
from dataclasses import dataclass, field
from pathlib import Path

from catchbook.documents.renderers import choose_renderer
from catchbook.errors import InputError
from catchbook.pipeline.repository.pins import pinned_requirements
from catchbook.pipeline.repository.wheels import installed_packages
from catchbook.results.storage import write_bytes, write_text
from catchbook.settings.bundle import BUNDLE
from catchbook.settings.project import read_project_settings

_RECORD = "envs/scaffold.json"
_REQUIREMENTS = "envs/requirements.txt"
_WORKFLOW = ".github/workflows/documents.yml"
_COPIED = {
    "README.md": "data/examples/repository/README.md",
    ".gitignore": "data/examples/repository/gitignore",
    ".gitattributes": "data/examples/repository/gitattributes",
    _WORKFLOW: "data/examples/repository/documents.yml",
    "config/stock.schema.json": "config/stock.schema.json",
    "envs/requirements-slurm.txt": "envs/requirements-slurm.txt",
    "workflow/profiles/slurm/profile.yaml": "workflow/profiles/slurm/profile.yaml",
}
# The one file that releases without a record wrote.
_UNRECORDED = {
    ".gitignore": b"/.snakemake/\n/results/\n/data/raw/\n/reports/*\n!/reports/templates/\n"
}


@dataclass(frozen=True)
class Scaffolded:
    """Paths in the project, by what became of them."""

    written: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    left_alone: list[str] = field(default_factory=list)
    """The user's own, or edited by them."""
    removed: list[str] = field(default_factory=list)


def scaffold_project(folder: Path) -> Scaffolded:
    if folder.resolve() == BUNDLE:
        raise InputError(folder, "", "this is Catchbook's own checkout, which has these files")
    contents = _contents(folder)
    # Three checksums of each file: as it should be, as it was last written, and as it is.
    wanted = {name: _checksum(name, content) for name, content in contents.items()}
    recorded = _read_record(folder / _RECORD)
    names = {*wanted, *recorded}
    present = {
        name: _checksum(name, (folder / name).read_bytes())
        for name in names
        if (folder / name).exists()
    }
    edited = {n for n in present if present[n] not in (recorded.get(n), wanted.get(n))}
    if _REQUIREMENTS in edited:  # the wheels and the pins are of one installation
        edited |= {name for name in names if name.endswith(".whl")}

    outcome = Scaffolded()
    for name in sorted({*contents, *present}):
        if name in edited:
            if name in present:
                outcome.left_alone.append(name)
        elif name not in contents:
            (folder / name).unlink()
            del recorded[name]
            outcome.removed.append(name)
        elif present.get(name) == wanted[name]:
            recorded[name] = wanted[name]
            outcome.unchanged.append(name)
        else:
            write_bytes(folder / name, contents[name])
            recorded[name] = wanted[name]
            outcome.written.append(name)
    write_text(folder / _RECORD, json.dumps(recorded, indent=2, sort_keys=True) + "\n")
    return outcome


def _contents(folder: Path) -> dict[str, bytes]:
    texts = {
        name: (BUNDLE / source).read_text(encoding="utf-8") for name, source in _COPIED.items()
    }
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    for placeholder, value in (("<python>", python), ("<quarto>", _quarto_version(folder))):
        texts = {name: text.replace(placeholder, value) for name, text in texts.items()}
    packages = installed_packages()
    wheels = {f"envs/{package.wheel_name}": package.wheel() for package in packages}
    lines = [
        f"# This project's exact software, for Python {python}. `catchbook scaffold` renews it.",
        "# Install it from the project's folder, into a new environment.",
        *(f"./{wheel}" for wheel in wheels),
        *pinned_requirements(packages),
    ]
    texts[_REQUIREMENTS] = "\n".join(lines) + "\n"
    return {name: text.encode() for name, text in texts.items()} | wheels


def _quarto_version(folder: Path) -> str:
    """Only a project that insists on Quarto needs it in CI."""
    if read_project_settings(folder).renderer != "quarto":
        return ""
    return choose_renderer("quarto")["description"].removeprefix("Quarto ")


def _read_record(path: Path) -> dict[str, str]:
    """The checksum of each file as it was last written here."""
    earlier = {name: _checksum(name, content) for name, content in _UNRECORDED.items()}
    if not path.exists():
        return earlier
    try:
        record = dict(json.loads(path.read_text(encoding="utf-8-sig")))
    except (ValueError, TypeError):
        cause = "this is damaged. Delete it, and every file that differs will count as your own"
        raise InputError(path, "", cause) from None
    return {name: checksum for name, checksum in record.items() if _is_ours(name)}


def _is_ours(name: str) -> bool:
    is_wheel = name.endswith(".whl") and Path(name).parent == Path("envs")
    return is_wheel or name in (_REQUIREMENTS, *_COPIED)


def _checksum(name: str, content: bytes) -> str:
    """Line ends that git or an editor changed are no edit."""
    same = content if name.endswith(".whl") else content.replace(b"\r\n", b"\n")
    return hashlib.sha256(same).hexdigest()
