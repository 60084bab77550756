"""The one way from a run's settings and data to its fit."""

from collections.abc import Callable
from typing import Any

from catchbook import models
from catchbook.analyses.fitted import Fitted, as_tuned
from catchbook.analyses.fitting import fit
from catchbook.protocol import Assessment
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.overrides import Tree, with_value


def fit_run(
    task: Tree, dataset: Dataset, base: Callable[[], Tree] = dict
) -> tuple[RunResult, Tree]:
    """The result of `StockPlan.fit_task`, and its settings. `base` gives the base run's summary."""
    settings = task["settings"]
    for path, factor in task["from_base"]:
        estimates = base()["estimated_settings"]
        estimate = next(each["value"] for each in estimates if each["setting"] == path)
        settings = with_value(settings, path, factor * estimate)
    assessment = models.find(task["model"]).load("fitting").set_up(settings, dataset, task["peel"])
    result = fit(assessment, task["seed"])
    result.summary |= {"model": task["model"], "simulated": task["simulated"]}
    return result, settings


def start_from(
    model: str, settings: Tree, dataset: Dataset, base: RunResult, seed: int, **more: Any
) -> Fitted:
    """The base fit, for an analysis, which holds what that fit tuned."""

    def set_up(own: Tree, peel: int) -> Assessment:
        return models.find(model).load("fitting").set_up(own, dataset, peel)

    return Fitted(as_tuned(settings, base), set_up, base, seed, **more)
