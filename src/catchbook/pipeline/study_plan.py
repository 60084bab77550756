"""The plan of one simulation study: its scenarios, and its chunks of replicates."""

from collections.abc import Callable
from typing import Any

from catchbook import models
from catchbook.errors import SettingError
from catchbook.pipeline.digests import job_task
from catchbook.pipeline.plan import StockPlan
from catchbook.results.names import folder_name
from catchbook.settings.overrides import Tree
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
            for number, claim in enumerate(self.settings.claims):
                for key, known in (
                    ("scenarios", self.scenarios),
                    ("estimators", self.settings.estimators),
                ):
                    if set(getattr(claim, key)) - set(known):
                        raise SettingError(f"claims.{number}.{key}", "these should be the study's")
        except SettingError as error:
            raise located(chain, error) from None

    def _subject(self, stock: StockPlan) -> Subject:
        if stock.model != self.model:
            raise SettingError(
                "stock", f"this should be a {self.model.name} stock, as the study is"
            )
        runs = {
            run.name: stock.parts(run)["fitting"]
            for run in (stock.file.base, *stock.sensitivity)
            if not (run.from_base or run.settings.lender) and stock.data(run.folder) == stock.data()
        }
        return Subject(stock.parts(stock.file.base)["fitting"], stock.findings["edges"], runs)

    @property
    def chunk_folders(self) -> list[str]:
        return [
            f"{self.folder}/chunks/{estimator}/{chunk}"
            for estimator in dict.fromkeys(self.settings.estimators)
            for chunk in self.settings.chunks
        ]

    def chunk(self) -> Tree:
        """The parameters of every chunk. They leave out the replicate count, so it can grow."""
        return {
            **job_task("study_chunk", self.model, "experiments"),
            "scenarios": self.scenarios,
            "starts": self.settings.starts,
        }

    def presentation(self, job: str, part: str | None = None) -> Tree:
        return {
            "folder": self.folder,
            "settings": {**self.settings.model_dump(mode="json"), "simulated": True},
            "part": part,
            "scenarios": self.scenarios,
            **job_task(job, self.model, *filter(None, [part])),
        }
