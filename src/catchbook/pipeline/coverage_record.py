"""A model's record on simulated stocks, and whether it was measured on this very code."""

from catchbook.models import Model
from catchbook.pipeline.digests import imported_by, source_text
from catchbook.results.storage import fingerprint, read_json
from catchbook.settings.overrides import Tree

RECORD = "coverage.json"
_ANALYSES = ("fitting", "ensemble", "advice")
_NUMERICAL = (
    "catchbook.analyses.",
    "catchbook.model_parts.",
    "catchbook.population.",
    "catchbook.inference.",
)


def estimator_digest(model: Model) -> str:
    """Of the code that turns cleaned data into the advice distribution."""
    analyses = [f"catchbook.analyses.{name}" for name in _ANALYSES]
    reached = imported_by(model.module("fitting"), model.module("ensemble"), *analyses)
    measured = sorted(name for name in reached if name.startswith((*_NUMERICAL, model.package)))
    return fingerprint([(name, source_text(name)) for name in measured])


def coverage_record(model: Model, fit_settings: Tree) -> Tree | None:
    """None if there is none for this estimator."""
    if not (path := model.folder / RECORD).is_file():
        return None
    record = read_json(path)
    if not record["fit"].items() <= fit_settings.items():
        return None
    return record | {"is_current": record.get("code") == estimator_digest(model)}
