"""Users' names for stocks and runs, and the folders and seeds that come from them."""

import hashlib
import re
from collections.abc import Callable, Mapping
from typing import TypeVar

Value = TypeVar("Value")
_SAFE_FOLDER = re.compile(r"\w([\w .-]{0,78}\w)?")
# Windows' devices, and what Catchbook itself keeps in results/ and reports/.
_TAKEN = re.compile(
    r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|templates|simulation|logs|index\.html", re.IGNORECASE
)


def folder_name(name: str) -> str:
    """The name itself where every system takes it as one folder; else a safe, unique stand-in."""
    if _SAFE_FOLDER.fullmatch(name) and not _TAKEN.fullmatch(name):
        return name
    letters = re.sub(r"\W+", "-", name).strip("-")[:40] or "name"
    return f"{letters}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def in_folder(
    by_name: Mapping[str, Value], folder: str, folder_of: Callable[[str], str] = folder_name
) -> Value:
    """The value whose name has this folder."""
    return {folder_of(name): value for name, value in by_name.items()}[folder]


def seed_for(seed: int, *names: object) -> int:
    """A seed that depends on the configured seed and a job's names, and on nothing else."""
    digest = hashlib.sha256(repr((seed, *map(str, names))).encode()).digest()
    return int.from_bytes(digest[:7], "big")
