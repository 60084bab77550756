"""The files that a starter file names, and the summary of the run that lies beside them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from catchbook.data.files.number_stream import NumberStream
from catchbook.errors import InputError
from catchbook.importing.synthesis.reader.control_file import ControlFile, read_control_file
from catchbook.importing.synthesis.reader.data_file import DataFile, read_data_file
from catchbook.importing.synthesis.reader.results import Summary, read_report, read_summary

STARTER = "starter.ss"
_WEIGHTS = "wtatage.ss"
_PARAMETER_FILES = ("ss3.par", "ss.par")


@dataclass(frozen=True)
class Synthesis:
    data: DataFile
    control: ControlFile
    summary: Summary | None
    targets: tuple[float, float] | None
    """Of the SPR and of depletion, from the forecast file."""
    weights_path: Path
    starter_path: Path
    parameter_path: Path | None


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
    parameter_files = [files[name] for name in _PARAMETER_FILES if name in files]
    return Synthesis(
        data=data,
        control=read_control_file(control_path, data),
        summary=_results(files),
        targets=_targets(files["forecast.ss"]) if "forecast.ss" in files else None,
        weights_path=files.get(_WEIGHTS, folder / _WEIGHTS),
        starter_path=starter.path,
        parameter_path=parameter_files[0] if parameter_files else None,
    )


def _results(files: dict[str, Path]) -> Summary | None:
    summaries = [path for name, path in files.items() if name.startswith("ss_summary")]
    if summary := files.get("ss_summary.sso", summaries[0] if len(summaries) == 1 else None):
        return read_summary(summary)
    return read_report(files["report.sso"]) if "report.sso" in files else None


def _targets(path: Path) -> tuple[float, float] | None:
    """None where the file is laid out otherwise. The import then says which targets it used."""
    with suppress(InputError):
        benchmarks, kind, spr, depletion = NumberStream(path).numbers("targets", 4)
        if benchmarks and kind < 5 and 0 < spr < 1 and 0.1 < depletion < 1:
            return spr, depletion
    return None
