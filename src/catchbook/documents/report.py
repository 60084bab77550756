"""A stock's Quarto document, written from its results."""

import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from catchbook.analyses.review import coverage, opinions, ranking, warnings
from catchbook.documents import markdown
from catchbook.documents.advice_tables import intermediate_years
from catchbook.documents.closed_loop_tables import risk_findings
from catchbook.documents.markdown import Markdown
from catchbook.documents.prose import read_prose
from catchbook.documents.setting_text import quirks_in
from catchbook.documents.templating import environment
from catchbook.results.provenance import BuildRecord, StockRecord
from catchbook.results.stock import StockResults
from catchbook.results.storage import read_json, write_bytes, write_text
from catchbook.settings.bundle import BUNDLE, template_files
from catchbook.settings.text_files import read_text

_VERSIONS = ("catchbook", "jax", "numpy", "scipy", "pandas", "matplotlib", "snakemake")
_HOLD_THE_WARNINGS = ("report.qmd", "sections/diagnostics.qmd")


def write_document(
    template: str,
    path: Path,
    build: BuildRecord,
    sections: Mapping[str, Path],
    text_files: Mapping[str, str] = {},
    **context: Any,
) -> None:
    """Write a document and its bibliography, from the figures and tables that lie beside it."""
    folder = path.parent
    texts = {name: Path(file) for name, file in text_files.items()}
    libraries = [template_files(Path())["references.bib"], texts.pop("bibliography", None)]
    bibliography = "\n".join(read_text(file).text for file in libraries if file)
    write_text(folder / "references.bib", bibliography)
    prose = {}
    for name, file in texts.items():
        text, images = read_prose(file)
        prose[name] = Markdown(text)
        for image, source in images.items():
            write_bytes(folder / image, source.read_bytes())

    figures = read_json(folder / "figures" / "figures.json")["figures"]
    tables = read_json(folder / "tables" / "tables.json")["tables"]
    context |= {
        "figures": {name: markdown.figure(name, entry) for name, entry in figures.items()},
        "tables": {name: markdown.table(name, entry) for name, entry in tables.items()},
        "prose": prose,
        "versions": {name: build.versions[name] for name in _VERSIONS},
        "renderer": build.renderer,
        "seed": build.seed,
    }
    write_text(path, environment(sections).get_template(template).render(context))


def write_report(
    results: StockResults,
    build: BuildRecord,
    record: StockRecord,
    path: Path,
    sections: Mapping[str, Path],
) -> list[str]:
    """Write a stock's document, and return its summary's warnings."""
    earned = ranking.ranked(results, record.warnings)
    files = template_files(Path(), sections)
    # The rest are listed under Diagnostics, unless the project's own templates have dropped that.
    shared = BUNDLE.resolve() / "reports" / "templates"
    has_own_templates = any(files[name].resolve() != shared / name for name in _HOLD_THE_WARNINGS)
    sources = read_json(results.base_folder / "sources.json")["files"]
    if results.settings["references"]:
        sources += results.json("references/summary")["files"]
    write_document(
        "report.qmd",
        path,
        build,
        sections,
        text_files=record.texts,
        **first_page_context(results, record),
        is_draft=False,
        verdict=results.verdict,
        intermediate_years=intermediate_years(results),
        loop_risk=risk_findings(results) if results.has_closed_loop else None,
        first_warnings=earned if has_own_templates else ranking.for_first_page(earned),
        warnings=earned,
        quirks=sorted(quirks_in(results.assumptions)),
        sources=sources,
        settings_listing=settings_listing(results.assumptions),
    )
    return list(map(str, earned))


def first_page_context(results: StockResults, record: StockRecord) -> dict[str, Any]:
    """What the templates of the status are given, in the full document and in its draft."""
    lines = results.status_lines
    unmeasured = _why_coverage_is_unmeasured(results, record.coverage)
    return {
        "results": results,
        "stock": results.settings,
        "assumed": results.assumptions,
        "summary": results.base.summary,
        "estimate": results.base.estimate,
        "amount": lambda quantity: _amount(results, quantity),
        "status_of": lambda value: warnings.status_of(value, lines),
        "fishing_status_of": lambda fbar: warnings.against(fbar, lines.f_points),
        "advice": results.advice and results.advice.standing(lines.lines),
        "coverage": None if unmeasured else record.coverage,
        "why_unmeasured": unmeasured,
        "opinions": opinions.verdicts(results),
        "posterior": _posterior(results),
    }


def _why_coverage_is_unmeasured(results: StockResults, record: Mapping[str, Any] | None) -> str:
    if not record or (results.advice and results.advice.summary["method"] != record["method"]):
        return "this estimator has not been tested on simulated stocks"
    traits = coverage.traits(results.assumptions, results.base, results.data)
    return (
        coverage.why_not_measured(record, traits)
        or coverage.why_otherwise_fitted(record, results.assumptions)
        or coverage.why_unlike(results.data)
    )


def _posterior(results: StockResults) -> dict[str, Any] | None:
    if not results.has("posterior"):
        return None
    values = results.table("posterior/draws")[results.status_quantity]
    lines = results.status_lines.lines
    risks = {f"p_below_{name}": (values < line).mean() for name, line in lines.items()}
    return {"reliable": not results.sampling_failed, "median": values.median(), **risks}


def _amount(results: StockResults, quantity: str) -> str:
    row = results.base.estimate(quantity)
    display = results.display(quantity)
    span = f" ({display.span(row['lower'], row['upper'])})" if row["se"] > 0 else ""
    return display.amount(row["value"]) + span


def settings_listing(settings: Mapping[str, Any]) -> Markdown:
    """Settings as an indented code block, which no text inside it can close."""
    yaml = YAML(typ="safe", pure=True)
    text = io.StringIO()
    yaml.default_flow_style = None
    yaml.width = 80
    yaml.representer.sort_base_mapping_type_on_output = False
    rounded = json.loads(
        json.dumps(_given(settings)), parse_float=lambda value: float(f"{float(value):.7g}")
    )
    yaml.dump(rounded, text)
    lines = markdown.without_shortcodes(text.getvalue()).splitlines()
    return Markdown("\n".join(f"    {line}" for line in lines))


def _given(settings: Any) -> Any:
    """Without the settings that are empty, or the quirks that are off."""
    if not isinstance(settings, Mapping):
        return settings
    kept = {key: _given(value) for key, value in settings.items()}
    if "quirks" in kept:
        kept["quirks"] = {name: on for name, on in kept["quirks"].items() if on}
    return {key: value for key, value in kept.items() if value not in (None, [], {})}
