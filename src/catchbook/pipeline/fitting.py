"""The one way from a run's settings and data to its fit."""

from collections.abc import Callable

from catchbook import models
from catchbook.analyses.fitting import fit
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
