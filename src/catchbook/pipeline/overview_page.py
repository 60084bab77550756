"""The overview of all the documents that a project holds, whichever builds made them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import TemplateError

from catchbook.documents.overview import OutOfDate, write_overview
from catchbook.errors import InputError
from catchbook.pipeline.freshness import receipts
from catchbook.pipeline.freshness.audit import Audit
from catchbook.pipeline.freshness.documents import document_folders, documents_in, why_out_of_date
from catchbook.pipeline.plans.stock import base_summary
from catchbook.pipeline.project import Project
from catchbook.results.names import folder_name
from catchbook.results.storage import read_json, read_json_or_empty
from catchbook.settings.bundle import BUNDLE, template_files
from catchbook.settings.text_files import read_text
from catchbook.settings.yaml_file import YamlFile
from catchbook.wording import listed

OVERVIEW = Path("reports/index.html")
_FULL_OVERVIEW = Path("reports/everything.html")
_VALIDATION = Path("reports/validation")


def out_of_date(project: Project | None, audit: Audit) -> dict[Path, str]:
    """Each such document, with the reason. There is no `project` if its settings are at fault."""
    seed = project.settings.seed if project else None
    documents = [file for folder in _listed_folders(project) for file in documents_in(folder)]
    reasons = {file: why_out_of_date(file, seed, audit) for file in documents}
    return {file: reason for file, reason in reasons.items() if reason}


def refresh_overview(project: Project | None, stale: Mapping[Path, str], audit: Audit) -> None:
    """The `index` job knows only the configured stocks, or it would have to build the others."""
    formats = list(project.settings.formats) if project else []
    stocks: dict[str, Any] = {}
    studies: dict[str, str] = {}
    behind: list[OutOfDate] = []
    validated = False
    for folder in _listed_folders(project):
        if row := _behind(folder, formats, stale, project):
            behind.append(row)
        elif folder.parent.name == "simulation":
            studies[folder.name] = _title(folder, project)
        elif _is_validation(folder, project):
            validated = True
        else:
            stocks[folder.name] = read_json(Path("results", folder.name, "status.json"))
    for page in (OVERVIEW, _FULL_OVERVIEW):
        if page.exists() or (page == OVERVIEW and (stocks or studies or behind or validated)):
            receipt = audit.receipt(page.as_posix())
            write = partial(write_overview, page, stocks, studies, formats, validated, behind)
            _write_with_a_template_that_serves(write, must_warn=bool(behind))
            if receipt:
                receipts.amend(receipt)


def _write_with_a_template_that_serves(write: Callable[..., None], must_warn: bool) -> None:
    """A project's own template may be the fault that failed the build, or lack the warning."""
    with suppress(TemplateError, InputError):
        template = read_text(template_files(Path())["index.html"]).text
        if "out_of_date" in template or not must_warn:
            write()
            return
    write(project=BUNDLE)


def _behind(
    folder: Path, formats: Sequence[str], stale: Mapping[Path, str], project: Project | None
) -> OutOfDate | None:
    documents = documents_in(folder)
    built = [file.suffix[1:] for file in documents]
    reasons = [stale[file] for file in documents if file in stale]
    if missing := [form.upper() for form in formats if form not in built]:
        reasons.append(f"it has not been built as {listed(missing)}")
    if not reasons:
        return None
    return OutOfDate(
        name=_title(folder, project) + (" (simulated data)" if _is_simulated(folder) else ""),
        folder=folder.relative_to("reports").as_posix(),
        formats=built,
        reason=reasons[0],
        is_incomplete=stale.keys().isdisjoint(documents),
    )


def _listed_folders(project: Project | None) -> list[Path]:
    """The configured stocks come first. Documents whose settings file has gone are not listed."""
    folders = document_folders()
    if project is None:
        return folders
    stocks = [*map(folder_name, project.settings.stocks or []), *project.stock_files]
    known = [Path("reports", name) for name in stocks if name in project.stock_files]
    known += [Path("reports/simulation", name) for name in project.study_files]
    return [folder for folder in dict.fromkeys([*known, _VALIDATION]) if folder in folders]


def _is_validation(folder: Path, project: Project | None) -> bool:
    return folder == _VALIDATION and not (project and folder.name in project.stock_files)


def _title(folder: Path, project: Project | None) -> str:
    """The name in its settings, or its folder's where they cannot be read."""
    if project is None or _is_validation(folder, project):
        return folder.name
    files = project.study_files if folder.parent.name == "simulation" else project.stock_files
    try:
        return str(YamlFile.read(files[folder.name]).tree.get("name", folder.name))
    except InputError:
        return folder.name


def _is_simulated(folder: Path) -> bool:
    """As its base run says, which is still there when writing the document has failed."""
    summary = read_json_or_empty(Path(base_summary(folder.name)))
    return folder.parent.name == "simulation" or bool(summary.get("simulated"))
