"""The plan of one simulation study: its scenarios, and its chunks of replicates."""

from collections.abc import Callable
from typing import Any

from catchbook import models
from catchbook.errors import SettingError
from catchbook.pipeline.digests import job_code
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.tasks import Replicates, StudyChunkTask, StudyContents
from catchbook.results.names import folder_name
from catchbook.settings.study import Subject
from catchbook.settings.yaml_file import YamlFile, located, validate


class StudyPlan:
    def __init__(
        self, name: str, chain: list[YamlFile], plan_of: Callable[[str], StockPlan]
    ) -> None:
        self.name = name
        self.folder = f"results/simulation/{name}"
        self.files = [file.path for file in chain]
        tree = {key: value for file in reversed(chain) for key, value in file.tree.items()}
        try:
            self.model = models.named_in(tree)
            definition = self.model.load("definition")
            tree["model"] = self.model.name
            if not hasattr(definition, "STUDY"):
                raise SettingError("model", "this model has no simulation studies")
            self.settings: Any = validate(definition.STUDY, tree)
            self.basis: list[str] = []
            subject = Subject(self.settings.life_history)
            if self.settings.stock:
                stock = plan_of(folder_name(self.settings.stock))
                subject = self._subject(stock)
                if self.settings.CONDITIONED:
                    self.basis = [stock.data(), f"{stock.folder()}/summary.json"]
            self.scenarios = definition.resolve_scenarios(self.settings, subject)
            self._check_claims()
        except SettingError as error:
            raise located(chain, error) from None

    def _subject(self, stock: StockPlan) -> Subject:
        if stock.model != self.model:
            raise SettingError(
                "stock", f"this should be a {self.model.name} stock, as the study is"
            )
        independent_runs = {
            run.name: run.fitting.as_tree()
            for run in (stock.base, *stock.sensitivity)
            if not (run.from_base or run.settings.source_stock)
            and stock.data(run.folder) == stock.data()
        }
        return Subject(stock.base.fitting.as_tree(), stock.findings.edges, independent_runs)

    def _check_claims(self) -> None:
        known = {"scenarios": self.scenarios, "estimators": self.settings.estimators}
        for number, claim in enumerate(self.settings.claims):
            for key, names in known.items():
                if set(getattr(claim, key)) - set(names):
                    raise SettingError(f"claims.{number}.{key}", "these should be the study's")

    @property
    def chunk_folders(self) -> list[str]:
        return [
            f"{self.folder}/chunks/{estimator}/{chunk}"
            for estimator in dict.fromkeys(self.settings.estimators)
            for chunk in self.settings.chunks
        ]

    def chunk_task(self, estimator: str, replicates: Replicates, seed: int) -> StudyChunkTask:
        """It leaves out the count of replicates, so that the study can grow."""
        return StudyChunkTask(
            code=job_code("study.chunk", self.model, "experiments"),
            model=self.model.name,
            scenarios=self.scenarios,
            estimator=estimator,
            starts=self.settings.starts,
            seed=seed,
            replicates=replicates,
        )

    def contents(self) -> StudyContents:
        settings = self.settings.as_tree() | {"simulated": True}
        return StudyContents(folder=self.folder, settings=settings, scenarios=self.scenarios)
