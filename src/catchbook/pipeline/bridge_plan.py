"""The runs that lead from a stock's previous assessment to its own."""

from functools import cached_property

from catchbook.pipeline.digests import job_task
from catchbook.pipeline.plan import StockPlan
from catchbook.pipeline.stock_files import BASE
from catchbook.results.names import folder_name
from catchbook.settings.overrides import Tree


class BridgePlan:
    def __init__(self, old: StockPlan, new: StockPlan, seed: int) -> None:
        self.old = old
        self.new = new
        self.seed = seed

    @cached_property
    def tasks(self) -> dict[str, Tree]:
        """Each step's, by its folder."""
        from catchbook.analyses.bridge.steps import steps

        old, new = (
            (each.dataset(each.file.base), each.parts(each.file.base)["fitting"])
            for each in (self.old, self.new)
        )
        shared = self.new.fit_task(BASE, self.seed) | job_task(
            "bridge.step", self.new.model, "fitting"
        )
        found = steps(*old, *new)
        tasks = dict[str, Tree]()
        for step in found:
            folder = folder_name(step.label.lower().replace(" ", "-"))
            while folder in tasks:
                folder += "_"
            tasks[folder] = shared | {
                "label": step.label,
                "settings": step.settings,
                "sources": [[*key, source] for key, source in step.sources.items()],
                "is_end": step is found[0] or step is found[-1],
            }
        return tasks

    @property
    def folders(self) -> list[str]:
        return [f"results/{self.new.name}/bridge/runs/{folder}" for folder in self.tasks]

    def lent(self, step: str) -> list[str]:
        old = self.old.lent()
        new = self.new.lent()
        return (new or old) if step == list(self.tasks)[-1] else (old or new)
