"""The one way from a run's settings and data to its fit."""

from typing import Any

from catchbook import models
from catchbook.analyses.fitted import Fitted, as_tuned
from catchbook.analyses.fitting import fit
from catchbook.pipeline.tasks import FitTask
from catchbook.protocol import Assessment
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.overrides import Tree, with_value


def fit_run(
    task: FitTask, dataset: Dataset, base: RunResult | None = None
) -> tuple[RunResult, Tree]:
    """A run's result, and the settings that it was fitted with. Some take those from the `base`."""
    settings = task.settings
    for path, factor in task.from_base:
        assert base
        estimates = base.summary["estimated_settings"]
        estimate = next(entry["value"] for entry in estimates if entry["setting"] == path)
        settings = with_value(settings, tuple(path), factor * estimate)
    assessment = models.find(task.model).load("fitting").set_up(settings, dataset, task.peel)
    result = fit(assessment, task.seed, near=base if task.starts_at_base else None)
    result.summary |= {"model": task.model, "simulated": task.simulated}
    return result, settings


def start_from(
    model: str, settings: Tree, dataset: Dataset, base: RunResult, seed: int, **more: Any
) -> Fitted:
    """The base fit, for an analysis, which holds what that fit tuned."""

    def set_up(assumptions: Tree, peel: int) -> Assessment:
        return models.find(model).load("fitting").set_up(assumptions, dataset, peel)

    return Fitted(as_tuned(settings, base), set_up, base, seed, **more)
