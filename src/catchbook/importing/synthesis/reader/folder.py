"""The files that a starter file names, and the summary of the run that lies beside them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from catchbook.data.files.number_stream import NumberStream
from catchbook.errors import InputError
from catchbook.importing.synthesis.reader.control_file import ControlFile, read_control_file
from catchbook.importing.synthesis.reader.data_file import DataFile, read_data_file
from catchbook.settings.text_files import read_text

STARTER = "starter.ss"
_WEIGHTS = "wtatage.ss"


@dataclass(frozen=True)
class Summary:
    path: Path
    biology: dict[str, float]
    """Its biological parameters by label, in the control file's order."""
    values: dict[str, float]

    def matching(self, pattern: str) -> list[tuple[re.Match[str], float]]:
        matches = ((re.fullmatch(pattern, label), value) for label, value in self.values.items())
        return [(match, value) for match, value in matches if match]


@dataclass(frozen=True)
class Synthesis:
    data: DataFile
    control: ControlFile
    summary: Summary | None
    targets: tuple[float, float] | None
    """Of the SPR and of depletion, from the forecast file."""
    weights_path: Path


def read_synthesis(source: Path) -> Synthesis:
    """From a folder, or from its starter file."""
    folder = source if source.is_dir() else source.parent
    files = {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_file()}
    starter = NumberStream(files[STARTER])

    def named(what: str) -> Path:
        name = starter.word(what)
        if not (path := files.get(name.lower(), folder / name.replace("\\", "/"))).is_file():
            raise starter.error(what, f"there is no file {name} beside this one")
        return path

    data_path = named("data file")
    control_path = named("control file")
    if not any(re.fullmatch(r"3\.30*", token) for token, _ in starter.tokens):
        starter.position = len(starter.tokens)
        cause = "this should end with 3.30. It is cut off, or of an older version: convert it first"
        raise starter.error("version", cause)
    data = read_data_file(data_path)
    summaries = [path for name, path in files.items() if name.startswith("ss_summary")]
    summary = files.get("ss_summary.sso", summaries[0] if len(summaries) == 1 else None)
    return Synthesis(
        data,
        read_control_file(control_path, data),
        _summary(summary) if summary else None,
        _targets(files["forecast.ss"]) if "forecast.ss" in files else None,
        files.get(_WEIGHTS, folder / _WEIGHTS),
    )


def _summary(path: Path) -> Summary:
    sections: dict[str, dict[str, float]] = {"": {}}
    section = sections[""]
    for number, line in enumerate(read_text(path).text.split("\n"), start=1):
        label, value, *_ = [*line.split(), "", ""]
        if label.startswith("#_"):
            section = sections.setdefault(label, {})
        elif label and not label.startswith("#"):
            try:
                section[label] = float(value)
            except ValueError:
                if section is sections.get("#_BIOLOGY") or label.startswith(("SR_", "SSB_V")):
                    raise InputError(path, f"line {number}", f"{label} has no number") from None
    if not {"#_BIOLOGY", "#_Spawn_Bio", "#_Mgmt_Quantity"} <= set(sections):
        cause = "this lacks its biology or its results. Replace it with a whole one, or remove it"
        raise InputError(path, f"line {number}", cause)
    values = {label: value for section in sections.values() for label, value in section.items()}
    return Summary(path, sections["#_BIOLOGY"], values)


def _targets(path: Path) -> tuple[float, float] | None:
    """None where the file is laid out otherwise. The import then says which targets it used."""
    with suppress(InputError):
        benchmarks, kind, spr, depletion = NumberStream(path).numbers("targets", 4)
        if benchmarks and kind < 5 and 0 < spr < 1 and 0.1 < depletion < 1:
            return spr, depletion
    return None
