"""Whose files these are."""

from pathlib import Path
from typing import NamedTuple

from catchbook import models
from catchbook.errors import InputError
from catchbook.importing.asap.reader import Asap, is_asap, read_asap
from catchbook.importing.lowestoft.reader import Lowestoft, is_lowestoft, read_lowestoft
from catchbook.importing.synthesis.faithful.scope import is_one_area_and_annual
from catchbook.importing.synthesis.reader.folder import STARTER, Synthesis, read_synthesis
from catchbook.wording import listed


class Assessment(NamedTuple):
    files: Synthesis | Asap | Lowestoft
    kind: str
    """A model imports it with a function named `from_<kind>`."""
    program: str
    origin: str
    """Where its life history comes from."""
    has_lengths: bool = False

    @property
    def usual_model(self) -> str:
        if isinstance(self.files, Lowestoft):
            return models.FOR_IMPORTED_LOWESTOFT
        if isinstance(self.files, Synthesis) and is_one_area_and_annual(self.files):
            return models.FOR_IMPORTED_SYNTHESIS
        return self.generic_model

    @property
    def generic_model(self) -> str:
        """That which takes its data, and none of its choices."""
        return models.FOR_IMPORTED_LENGTHS if self.has_lengths else models.FOR_IMPORTED_AGES


def read_assessment(source: Path) -> Assessment:
    """From a folder, or from its main file."""
    files = _read(source)
    if isinstance(files, Asap):
        return Assessment(files, "asap", "ASAP3", files.path.name)
    if isinstance(files, Lowestoft):
        return Assessment(files, "lowestoft", "Lowestoft", "The import")
    origin = (files.summary or files.control).path.name
    lengths = files.data.lengths
    measured = ((lengths["year"] > 0) & (lengths["fleet"] > 0)).any()
    return Assessment(files, "synthesis", "Stock Synthesis", origin, bool(measured))


def _read(source: Path) -> Synthesis | Asap | Lowestoft:
    if not source.exists():
        raise InputError(source, "", "there is no such folder or file")
    folder = source if source.is_dir() else source.parent
    files = [path for path in sorted(folder.iterdir()) if path.is_file()]
    has_starter = any(path.name.lower() == STARTER for path in files)
    if has_starter and (source.is_dir() or source.suffix.lower().startswith(".ss")):
        return read_synthesis(source)
    inputs = [p for p in files if p.suffix.lower() == ".dat"] if source.is_dir() else [source]
    if len(asap_files := list(filter(is_asap, inputs))) > 1:
        names = listed(path.name for path in asap_files)
        raise InputError(source, "", f"{names} are all ASAP's; give the one to import")
    if asap_files:
        return read_asap(asap_files[0])
    if is_lowestoft(source):
        return read_lowestoft(source)
    if has_starter:
        return read_synthesis(source)
    cause = f"found neither Stock Synthesis's {STARTER}, an ASAP3 input file nor Lowestoft tables"
    raise InputError(source, "", cause)
