"""What a run of Stock Synthesis left: ss_summary.sso or Report.sso, and its parameter file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from catchbook.data.files.number_stream import NUMBER
from catchbook.errors import InputError
from catchbook.settings.text_files import read_text

_BIOLOGY = "#_BIOLOGY"
Labelled = list[tuple[str, float]]


@dataclass(frozen=True)
class Summary:
    path: Path
    biology: dict[str, float]
    """Its biological parameters by label, in the control file's order."""
    values: dict[str, float]
    likelihood: dict[str, float] = field(default_factory=dict)
    parameters: Labelled = field(default_factory=list)

    def matching(self, pattern: str) -> list[tuple[re.Match[str], float]]:
        matches = ((re.fullmatch(pattern, label), value) for label, value in self.values.items())
        return [(match, value) for match, value in matches if match]


def _words_by_line(path: Path) -> Iterator[tuple[int, list[str]]]:
    return enumerate(map(str.split, read_text(path).text.split("\n")), start=1)


def _incomplete(path: Path, line: int) -> InputError:
    cause = "this lacks its biology or its results. Replace it with a whole one, or remove it"
    return InputError(path, f"line {line}", cause)


def read_summary(path: Path) -> Summary:
    sections: dict[str, Labelled] = {"": []}
    name = ""
    for number, words in _words_by_line(path):
        label, value, *_ = [*words, "", ""]
        if label.startswith("#_"):
            name = label
            sections.setdefault(name, [])
        elif NUMBER.fullmatch(value) and not label.startswith("#"):
            sections[name].append((label, float(value)))
        elif label[:1] not in "#" and (name == _BIOLOGY or label.startswith(("SR_", "SSB_V"))):
            raise InputError(path, f"line {number}", f"{label} has no number")
    if not {_BIOLOGY, "#_Spawn_Bio", "#_Mgmt_Quantity"} <= set(sections):
        raise _incomplete(path, number)
    names = list(sections)
    end = names.index("#_Derived_Quantities" if "#_Derived_Quantities" in names else "#_Spawn_Bio")
    return Summary(
        path=path,
        biology=dict(sections[_BIOLOGY]),
        values=dict(row for rows in sections.values() for row in rows),
        likelihood=dict(sections.get("#_LIKELIHOOD", [])),
        parameters=[row for name in names[names.index(_BIOLOGY) : end] for row in sections[name]],
    )


def read_report(path: Path) -> Summary:
    """Its tables of the likelihood, the parameters and the derived quantities."""
    tables: dict[str, Labelled] = {}
    rows: Labelled = []
    for number, words in _words_by_line(path):  # noqa: B007 (the error names the last line)
        heading = words[0] if words else ""
        if heading in ("LIKELIHOOD", "PARAMETERS", "DERIVED_QUANTITIES"):
            rows = tables[heading] = []  # this replaces its entry in the list of contents
        elif _starts_another_table(words):
            rows = []
        elif rows is tables.get("PARAMETERS"):
            if len(words) > 2 and heading.isdigit() and NUMBER.fullmatch(words[2]):
                rows.append((words[1], float(words[2])))
        elif len(words) > 1 and NUMBER.fullmatch(words[1]):
            rows.append((heading, float(words[1])))
    parameters = tables.get("PARAMETERS", [])
    derived = dict(tables.get("DERIVED_QUANTITIES", []))
    labels = [label for label, _ in parameters]
    recruitment = [n for n, label in enumerate(labels) if label.startswith("SR_")]
    if not recruitment or not {"SSB_Virgin", "Recr_Virgin"} <= set(derived):
        raise _incomplete(path, number)
    return Summary(
        path=path,
        biology=dict(parameters[: recruitment[0]]),
        values=dict(parameters) | derived,
        likelihood=dict(tables.get("LIKELIHOOD", [])),
        parameters=parameters,
    )


def read_parameter_file(path: Path) -> dict[str, list[float]]:
    """The values under each name, such as MGparm, without its subscripts."""
    values: dict[str, list[float]] = {}
    name = ""
    for number, words in _words_by_line(path):
        if words[:1] == ["#"]:
            name = re.split(r"[\[:]", "".join(words[1:2]))[0]
        elif all(map(NUMBER.fullmatch, words)):
            values.setdefault(name, []).extend(map(float, words))
        elif words[0][0] != "#":
            raise InputError(path, f"line {number}", "this should hold only numbers")
    return values


def _starts_another_table(words: list[str]) -> bool:
    heading, after, *_ = [*words, "", ""]
    return heading == "Fleet:" or after.startswith("report:") or (heading.isupper() and not after)
