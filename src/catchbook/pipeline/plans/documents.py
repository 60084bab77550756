"""The tasks of the jobs that draw, tabulate, write and render."""

import platform
from collections.abc import Iterator, Mapping
from pathlib import Path

from catchbook.documents.renderers import choose_renderer
from catchbook.pipeline import tasks
from catchbook.pipeline.coverage_record import coverage_record
from catchbook.pipeline.digests import job_code, library_versions, source_digest
from catchbook.pipeline.freshness.sources import own_templates
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.plans.study import StudyPlan
from catchbook.results.provenance import BuildRecord, StockRecord
from catchbook.results.storage import file_checksum
from catchbook.settings.bundle import template_files
from catchbook.settings.project import ProjectSettings

# Figures are slow to draw, so they depend on as few settings as they can.
_SETTINGS_IN_FIGURES = ("simulated", "status", "references", "previous")
_ANALYSES_IN_WORDS = {
    "self_test": "self-test",
    "cross_check": "cross-check",
    "leave_out": "fits without each survey",
}


def stock_presentation(stock: StockPlan, part: str, has_closed_loop: bool) -> tasks.PresentTask:
    """`part` is figures or tables."""
    settings = _SETTINGS_IN_FIGURES if part == "figures" else ()
    return tasks.PresentTask(
        code=job_code("present", stock.model, part),
        model=stock.model.name,
        part=part,
        contents=stock.contents(*settings, has_closed_loop=has_closed_loop),
    )


def study_presentation(study: StudyPlan, part: str) -> tasks.PresentTask:
    code = job_code("present", study.model, part)
    return tasks.PresentTask(
        code=code, model=study.model.name, part=part, contents=study.contents()
    )


def stock_document(
    stock: StockPlan, project: ProjectSettings, has_closed_loop: bool
) -> tasks.DocumentTask:
    return tasks.DocumentTask(
        code=job_code("document"),
        model=stock.model.name,
        contents=stock.contents(has_closed_loop=has_closed_loop),
        build=build_record(project, stock.model.sections),
        stock=_stock_record(stock),
    )


def stock_draft(stock: StockPlan, project: ProjectSettings) -> tasks.DraftTask:
    whole = stock.contents()
    so_far = {
        "settings": whole.settings | {"references": {}, "previous": None},
        "analyses": stock.drafted_analyses,
        "labels": {},
        "counterparts": [],
        "opinions": {},
        "opinion_peels": [],
    }
    return tasks.DraftTask(
        code=job_code("draft", stock.model, "figures", "tables"),
        model=stock.model.name,
        contents=whole.model_copy(update=so_far),
        build=build_record(project, stock.model.sections),
        stock=_stock_record(stock),
        to_come=list(_after_the_draft(stock)),
    )


def _after_the_draft(stock: StockPlan) -> Iterator[str]:
    if stock.peels:
        yield "the retrospective"
    if stock.sensitivity:
        yield "the sensitivity runs"
    if stock.second_opinions:
        yield "a second model's opinion"
    for name in stock.settings.analyses:
        if name not in stock.drafted_analyses:
            yield f"the {_ANALYSES_IN_WORDS.get(name, name)}"
    yield "the diagnostics"


def _stock_record(stock: StockPlan) -> StockRecord:
    texts = stock.file.texts
    return StockRecord(
        texts={setting: str(path) for setting, path in texts.items()},
        text_files={
            path.as_posix(): file_checksum(path) for path in (*texts.values(), *stock.images)
        },
        data_files={source.name: source.sha256 for source in stock.data_files()},
        source_code=_source_code(stock),
        warnings=stock.warnings,
        coverage=coverage_record(stock.model, stock.base.fitting.as_tree()["fit"]),
    )


def study_document(study: StudyPlan, project: ProjectSettings) -> tasks.StudyDocumentTask:
    return tasks.StudyDocumentTask(
        code=job_code("study.document"),
        model=study.model.name,
        contents=study.contents(),
        build=build_record(project, study.model.sections),
    )


def rendering(project: ProjectSettings) -> tasks.RenderTask:
    renderer = choose_renderer(project.renderer)
    files = template_files(Path())
    return tasks.RenderTask(
        code=job_code("render"),
        renderer=renderer["name"],
        renderer_version=renderer["description"],
        templates=_checksums({name: files[name] for name in files if name.startswith("pandoc/")}),
    )


def overview(project: ProjectSettings, study_titles: dict[str, str]) -> tasks.IndexTask:
    files = template_files(Path())
    return tasks.IndexTask(
        code=job_code("index"),
        formats=list(project.formats),
        templates=_checksums({name: files[name] for name in ("index.html", "style.css")}),
        study_titles=study_titles,
    )


def build_record(project: ProjectSettings, sections: Mapping[str, Path]) -> BuildRecord:
    files = template_files(Path(), sections)
    for_other_jobs = ("pandoc/", "index.")
    written_from = {name: files[name] for name in files if not name.startswith(for_other_jobs)}
    return BuildRecord(
        templates=_checksums(written_from),
        own_templates=own_templates(),
        renderer=choose_renderer(project.renderer)["description"],
        seed=project.seed,
        versions={"python": platform.python_version(), **library_versions()},
    )


def _checksums(files: Mapping[str, Path]) -> tasks.Checksums:
    return {name: file_checksum(path) for name, path in files.items()}


def _source_code(stock: StockPlan) -> str:
    """A digest that tells apart two installations of one version, if they differ for this stock."""
    jobs = [f"catchbook.pipeline.jobs.{job}" for job in ("clean", "fit", "analysis", "document")]
    parts = ["data", "fitting", *stock.settings.analyses]
    return source_digest(*jobs, *map(stock.model.module, parts))
