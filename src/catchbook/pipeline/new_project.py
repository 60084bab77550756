"""Making a project: from a model's example, or from another program's files."""

import io
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ruamel.yaml import YAML, CommentedMap, CommentedSeq

from catchbook import models
from catchbook.errors import InputError, SettingError
from catchbook.results.names import folder_name
from catchbook.results.storage import write_bytes
from catchbook.settings.bundle import BUNDLE
from catchbook.settings.project import CONFIG_FILE, STOCKS_FOLDER

if TYPE_CHECKING:
    from catchbook.importing.draft import Agreement, Draft

_EXAMPLES = BUNDLE / "data" / "examples"
_SCHEMA_LINE = "# yaml-language-server: $schema=../stock.schema.json\n"


@dataclass(frozen=True)
class ImportedStock:
    path: Path
    """Its settings file."""
    left_out: list[str]
    approximated: list[str]
    agreement: "Agreement | None" = None
    """How far it is from the other program's results, at that program's estimates."""
    unchecked_because: str = ""


def from_example(folder: Path, model: str) -> Path:
    example = _model(model).folder / "example"
    if not example.is_dir():
        raise InputError("--model", "", f"{model} has no example")
    _write(folder, {path.relative_to(example): path.read_bytes() for path in example.rglob("*.*")})
    return folder / STOCKS_FOLDER / "example.yaml"


def from_assessment(
    source: Path, folder: Path, model: str | None, scaffold: bool = True, lengths_only: bool = False
) -> ImportedStock:
    """Without `scaffold`, a new project gets none of the files that make it a repository."""
    from catchbook.importing.draft import Draft
    from catchbook.importing.recognition import read_assessment
    from catchbook.importing.translators import translator_for
    from catchbook.results.tables import table_text

    assessment = read_assessment(source)
    if lengths_only and model not in (None, models.FOR_IMPORTED_LENGTHS):
        raise InputError(
            "--lengths-only", "", f"this is {models.FOR_IMPORTED_LENGTHS}, not {model}"
        )
    usual = assessment.generic_model if lengths_only else assessment.usual_model
    chosen = _model(model or usual)
    translate = translator_for(assessment.kind, chosen)
    if translate is None:
        raise InputError("--model", "", f"{chosen.name} cannot import {assessment.program} files")
    title = (source if source.is_dir() else source.parent).resolve().name
    name = folder_name(title)
    draft = Draft(f"../../data/{name}", assessment.program)
    draft.set(name=title, model=chosen.name)
    translate(assessment.files, draft)
    life_history = ("growth", "natural_mortality", "length_weight", "maturity", "fecundity")
    named = [*life_history, "males", "mortality_factors", "biology", "recruitment"]
    draft.set(
        "The background lists what the import left out or approximated. Add your own prose to it.",
        text={
            "background": f"{name}-background.md",
            "caveats": draft.caveats or None,
            "sources": {key: assessment.origin for key in named if key in draft.settings},
        },
    )
    path = STOCKS_FOLDER / f"{name}.yaml"
    texts = {
        path: _stock_file(draft),
        STOCKS_FOLDER / f"{name}-background.md": _background(draft),
        **{
            Path("data", name, file): table_text(table, "%.10g")
            for file, table in draft.tables.items()
        },
    }
    files = {file: text.encode() for file, text in texts.items()}
    _write(folder, files, joining=True, scaffold=scaffold)
    return ImportedStock(
        folder / path, draft.left_out, draft.approximated, draft.agreement, draft.unchecked_because
    )


def _model(name: str) -> models.Model:
    try:
        return models.find(name)
    except SettingError as error:
        raise InputError("--model", "", error.cause) from None


def _stock_file(draft: "Draft") -> str:
    yaml = YAML()
    text = io.StringIO()
    yaml.width = 4096
    text.write(_SCHEMA_LINE)
    text.write(
        f"# Imported from {draft.program} files. Next: `catchbook check`, then `catchbook run`.\n\n"
    )
    for name, value in draft.settings.items():
        if comment := draft.comments.get(name):
            text.writelines(["\n", *(f"# {line}\n" for line in textwrap.wrap(comment, 98))])
        yaml.dump({name: _styled(value)}, text)
    return text.getvalue()


def _styled(value: object) -> object:
    """Lists and short groups go on one line."""
    styled: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        styled = CommentedMap({key: _styled(inner) for key, inner in value.items()})
    elif isinstance(value, list):
        styled = CommentedSeq(map(_styled, value))
    else:
        return value
    is_long = len(str(value)) >= 100
    if not (is_long and any(isinstance(inner, str | dict) for inner in value)):
        styled.fa.set_flow_style()
    return styled


def _background(draft: "Draft") -> str:
    from catchbook.documents.markdown import escape

    parts = [f"The data and life history were imported from {draft.program} files."]
    for heading, lines in (("Left out", draft.left_out), ("Approximated", draft.approximated)):
        if lines:
            parts += [f"{heading}:", "\n".join(f"- {escape(line)}" for line in lines)]
    if agreement := draft.agreement:
        rows = [["Part of the likelihood", draft.program, "Here", "Difference"], *agreement.rows()]
        heading, *body = ("| " + " | ".join(map(escape, row)) + " |" for row in rows)
        parts += [f"The import checked itself. {escape(agreement.verdict)}"]
        parts += ["\n".join([heading, "|:--|--:|--:|--:|", *body])]
    elif draft.unchecked_because:
        parts += [f"The import could not check itself: {escape(draft.unchecked_because)}."]
    return "\n\n".join(parts) + "\n"


def _write(
    folder: Path, files: Mapping[Path, bytes], joining: bool = False, scaffold: bool = True
) -> None:
    """All of the files, or none if one is in the way. `joining` accepts a project that exists."""
    from catchbook.pipeline.repository.scaffold import scaffold_project

    is_new = not (joining and (folder / CONFIG_FILE).exists())
    if is_new:
        files = {**files, CONFIG_FILE: (_EXAMPLES / "config.yaml").read_bytes()}
    if existing := [folder / name for name in files if (folder / name).exists()]:
        raise InputError(existing[0], "", "this already exists, and was left as it is")
    try:
        for name, content in files.items():
            write_bytes(folder / name, content)
        if is_new and scaffold:
            scaffold_project(folder)
    except OSError as error:
        cause = f"a project cannot be made here ({error.strerror}: {error.filename})"
        raise InputError(folder, "", cause) from None
