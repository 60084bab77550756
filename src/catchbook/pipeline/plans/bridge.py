"""The runs that lead from a stock's previous assessment to its own."""

from functools import cached_property

from catchbook.pipeline.digests import job_code
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.runs import BASE
from catchbook.pipeline.tasks import BridgeStepTask, GatherRunsTask
from catchbook.results.names import folder_name


class BridgePlan:
    def __init__(self, old: StockPlan, new: StockPlan, seed: int) -> None:
        self.old = old
        self.new = new
        self.seed = seed

    @cached_property
    def tasks(self) -> dict[str, BridgeStepTask]:
        """Each step's, by its folder."""
        from catchbook.analyses.bridge.steps import steps

        all_steps = steps(
            self.old.dataset(self.old.base),
            self.old.base.fitting.as_tree(),
            self.new.dataset(self.new.base),
            self.new.base.fitting.as_tree(),
        )
        base_fit = self.new.fit_task(BASE, self.seed)
        tasks: dict[str, BridgeStepTask] = {}
        for step in all_steps:
            folder = folder_name(step.label.lower().replace(" ", "-"))
            while folder in tasks:
                folder += "_"
            tasks[folder] = BridgeStepTask(
                code=job_code("bridge.step", self.new.model, "fitting"),
                model=base_fit.model,
                settings=step.settings,
                seed=base_fit.seed,
                simulated=base_fit.simulated,
                label=step.label,
                sources=[(key.table, key.name, source) for key, source in step.sources.items()],
                is_end=step is all_steps[0] or step is all_steps[-1],
            )
        return tasks

    @property
    def folders(self) -> list[str]:
        return [f"results/{self.new.name}/bridge/runs/{folder}" for folder in self.tasks]

    def gather_task(self) -> GatherRunsTask:
        labels = (task.label for task in self.tasks.values())
        return GatherRunsTask(
            code=job_code("bridge.gather"), labels=dict(zip(self.folders, labels, strict=True))
        )

    def source_summary(self, step: str) -> list[str]:
        """What a step borrows from. Only the last takes the new stock's source before the old."""
        old = self.old.source_summary()
        new = self.new.source_summary()
        is_last = step == list(self.tasks)[-1]
        return (new or old) if is_last else (old or new)
