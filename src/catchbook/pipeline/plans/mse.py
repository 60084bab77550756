"""The jobs of a stock's management strategy evaluation."""

from functools import cached_property
from pathlib import Path

from catchbook.errors import SettingError
from catchbook.pipeline import tasks
from catchbook.pipeline.digests import job_code
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.runs import BASE, MISSPECIFIED
from catchbook.results.names import folder_name, in_folder, seed_for
from catchbook.results.storage import fingerprint, read_json_or_empty
from catchbook.settings.closed_loop import OperatingModelSettings, Trial

_REPLICATES_PER_JOB = 25


class MsePlan:
    """Its methods name operating models and procedures by their folders."""

    def __init__(self, stock: StockPlan, seed: int, root: Path) -> None:
        self.stock = stock
        self.seed = seed
        self.design = stock.settings.closed_loop
        self.procedures = self.design.tried_under(stock.settings.status)
        self.folder = f"results/{stock.name}/closed_loop"
        self._summary = root / self.folder / "summary.json"

    @cached_property
    def operating_models(self) -> dict[str, OperatingModelSettings]:
        with self.stock.file.locating_errors():
            if not self.stock.settings.has_future:
                raise SettingError("model", "a closed loop needs a model with years")
        return self.design.operating_models or {
            "base": OperatingModelSettings(),
            self.stock.run(MISSPECIFIED).label: OperatingModelSettings(run=MISSPECIFIED),
            "selectivity a year younger": OperatingModelSettings(selectivity_shift=-1),
        }

    def chunks(self) -> dict[str, dict[str, list[str]]]:
        """The files of each procedure, under each operating model."""
        spans = tasks.Replicates.spans(self.design.replicates, _REPLICATES_PER_JOB)

        def files(operating_model: str, procedure: str) -> list[str]:
            folder = f"{self.folder}/chunks/{_folder(operating_model)}/{_folder(procedure)}"
            return [f"{folder}/{span}.csv" for span in spans]

        return {
            operating_model: {name: files(operating_model, name) for name in self.procedures}
            for operating_model in self.operating_models
        }

    def true_run(self, operating_model: str) -> str:
        """The run that an operating model is conditioned on."""
        return folder_name(in_folder(self.operating_models, operating_model, _folder).run or BASE)

    def advice_analyses(self) -> list[str]:
        """Those that hold the first page's draws, which set the first limit."""
        settings = self.stock.settings
        return [name for name in settings.basis_of("projections") if name in settings.analyses]

    def chunk_task(
        self, operating_model: str, procedure: str, replicates: tasks.Replicates
    ) -> tasks.MseChunkTask:
        settings = self.stock.settings
        return tasks.MseChunkTask(
            code=job_code("mse.chunk", self.stock.model, "fitting"),
            model=self.stock.model.name,
            trial=Trial(
                operating_model=in_folder(self.operating_models, operating_model, _folder),
                procedure=in_folder(self.procedures, procedure, _folder),
                years=self.design.years,
                status=settings.status,
                projections=settings.projections.without_options,
                projections_seed=seed_for(self.seed, "projections"),
            ),
            seed=seed_for(self.seed, "closed_loop"),
            replicates=replicates,
        )

    def gather_task(self) -> tasks.MseGatherTask:
        return self._gathering().model_copy(update={"key": self.key})

    @cached_property
    def key(self) -> str:
        """A fingerprint of every task that the results depend on."""
        stock = self.stock
        all_replicates = tasks.Replicates(first=1, last=self.design.replicates)
        behind: list[tasks.Task] = [self._gathering()]
        behind += [stock.analysis_task(name, self.seed) for name in self.advice_analyses()]
        for operating_model in map(_folder, self.operating_models):
            for run in (BASE, self.true_run(operating_model)):
                behind += [stock.retrieve_task(run), stock.clean_task(run)]
                behind += [stock.length_key_task(run), stock.fit_task(run, self.seed)]
            for procedure in map(_folder, self.procedures):
                behind.append(self.chunk_task(operating_model, procedure, all_replicates))
        return fingerprint([task.model_dump() for task in behind])

    @cached_property
    def is_current(self) -> bool:
        """Whether it had been built, from these very tasks, as the build began."""
        stored = read_json_or_empty(self._summary) if self.stock.settings.has_future else {}
        return bool(stored) and stored.get("key") == self.key

    def _gathering(self) -> tasks.MseGatherTask:
        return tasks.MseGatherTask(
            code=job_code("mse.gather"),
            chunks=self.chunks(),
            status=self.stock.settings.status,
            design=tasks.MseDesign(
                replicates=self.design.replicates,
                years=self.design.years,
                risk=self.design.risk,
                operating_models=self.operating_models,
                procedures=self.procedures,
            ),
            key="",
        )


def _folder(name: str) -> str:
    """Names that differ only in letter case must not share one."""
    return folder_name(name if name.islower() else f"{name}?")
