"""What the validation fits, and the parameters of its jobs."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from catchbook import models
from catchbook.data.files.published import PREFIX, Library
from catchbook.errors import SettingError
from catchbook.pipeline import tasks
from catchbook.pipeline.digests import job_code
from catchbook.results.names import folder_name, in_folder
from catchbook.results.provenance import BuildRecord
from catchbook.results.storage import file_checksum
from catchbook.settings.bundle import own_or_bundled
from catchbook.settings.fields import Count, Name, Positive, Whole
from catchbook.settings.overrides import Tree
from catchbook.settings.project import VALIDATION_FILE
from catchbook.settings.section import Section
from catchbook.settings.yaml_file import YamlFile, validate

FOLDER = "results/validation"
_CHUNK = 20
_BY_AGE = "by-age"
TEST_BED = "test-bed"
WRONGLY_TOLD = "wrongly-told"


class RealStock(Section):
    folder: str
    official_depletion: dict[Whole, Positive] = {}
    not_for: list[Name] = []
    """The estimators that need data which it lacks."""


class Validation(Section):
    estimators: dict[Name, dict[str, Any]]
    simulated_stocks: Count
    test_bed_stocks: Annotated[Whole, Field(ge=0)] = 0
    wrong_life_histories: Annotated[Whole, Field(ge=0)] = 0
    stocks: dict[Name, RealStock] = {}
    aged_stocks: dict[Name, RealStock] = {}


@dataclass(frozen=True)
class ValidationPlan:
    library: Library

    @cached_property
    def settings(self) -> Validation:
        file = YamlFile.read(own_or_bundled(self.library.project, VALIDATION_FILE))
        try:
            settings = validate(Validation, file.tree)
            for overrides in settings.estimators.values():
                models.named_in(overrides)
            for name, stock in settings.stocks.items():
                if unknown := sorted(set(stock.not_for) - set(settings.estimators)):
                    cause = f"there is no estimator called {unknown[0]}"
                    raise SettingError(("stocks", name, "not_for"), cause)
        except SettingError as error:
            raise file.locate(error) from None
        return settings

    def simulated(self) -> dict[str, list[str]]:
        """Each estimator's files."""
        chunks = tasks.Replicates.spans(self.settings.simulated_stocks, _CHUNK)
        return {
            name: [f"{FOLDER}/simulated/{folder_name(name)}/{chunk}.csv" for chunk in chunks]
            for name in self.settings.estimators
        }

    def real(self) -> dict[str, dict[str, str]]:
        """The folder of each stock's fit by each estimator."""
        return {
            stock: {
                name: f"{FOLDER}/stocks/{folder_name(stock)}/{folder_name(name)}"
                for name in self._estimators_of(stock)
            }
            for stock in self.settings.stocks
        }

    def _estimators_of(self, stock: str) -> list[str]:
        left_out = self.settings.stocks[stock].not_for
        return [name for name in self.settings.estimators if name not in left_out]

    def aged(self) -> dict[str, str]:
        return {n: f"{FOLDER}/stocks/{folder_name(n)}/{_BY_AGE}" for n in self.settings.aged_stocks}

    @cached_property
    def runs_with_estimates(self) -> dict[str, tasks.Checksums]:
        """The files of each real stock that can serve as an operating model."""
        files = {name: self.files_of(stock) for name, stock in self.settings.stocks.items()}
        return {name: its for name, its in files.items() if any("ss_summary" in f for f in its)}

    def trials(self, kind: str) -> dict[str, dict[str, str]]:
        """The file of each stock's trials by each estimator."""
        return {
            stock: {
                name: f"{FOLDER}/{kind}/{folder_name(stock)}/{folder_name(name)}.csv"
                for name in self._estimators_of(stock)
            }
            for stock, numbers in self._numbers(kind).items()
            if numbers
        }

    def _numbers(self, kind: str) -> dict[str, range]:
        stocks = list(self.runs_with_estimates)
        if kind == WRONGLY_TOLD:
            return dict.fromkeys(stocks, range(1, self.settings.wrong_life_histories + 1))
        return in_turns(stocks, self.settings.test_bed_stocks)

    def trials_task(self, kind: str, estimator: str, stock: str, seed: int) -> tasks.TrialsTask:
        """The estimator and the stock are given by their folders."""
        overrides = in_folder(self.settings.estimators, estimator)
        return tasks.TrialsTask(
            code=_code("validation.test_bed", models.named_in(overrides)),
            overrides=overrides,
            seed=seed,
            files=in_folder(self.runs_with_estimates, stock),
            is_simulated=kind == TEST_BED,
            numbers=list(in_folder(self._numbers(kind), stock)),
        )

    def results(self) -> list[str]:
        by_stock = (self.real(), self.trials(TEST_BED), self.trials(WRONGLY_TOLD))
        return [
            *(path for kind in by_stock for paths in kind.values() for path in paths.values()),
            *self.aged().values(),
            *(file for files in self.simulated().values() for file in files),
        ]

    def simulated_task(
        self, estimator: str, stocks: tasks.Replicates, seed: int
    ) -> tasks.SimulatedStocksTask:
        overrides = in_folder(self.settings.estimators, estimator)
        code = _code("validation.simulated", models.named_in(overrides))
        return tasks.SimulatedStocksTask(code=code, overrides=overrides, seed=seed, stocks=stocks)

    def real_task(self, estimator: str, stock: str, seed: int) -> tasks.RealStockTask:
        """The estimator and the stock are given by their folders."""
        overrides: Tree
        if estimator == _BY_AGE and stock in map(folder_name, self.settings.aged_stocks):
            aged = in_folder(self.settings.aged_stocks, stock)
            overrides = {"model": models.FOR_IMPORTED_AGES}
            files = self._checksums(aged) | self._extract(aged, "reference.csv")
        else:
            overrides = in_folder(self.settings.estimators, estimator)
            files = self.files_of(in_folder(self.settings.stocks, stock))
        code = _code("validation.real", models.named_in(overrides))
        return tasks.RealStockTask(code=code, overrides=overrides, seed=seed, files=files)

    def files_of(self, stock: RealStock) -> tasks.Checksums:
        return self._checksums(stock) | self._extract(stock, "ss_summary-from-workbook.txt")

    def _extract(self, stock: RealStock, name: str) -> tasks.Checksums:
        """Some results are published only inside other files. An extract is used where it lies."""
        for place in self.library.places(stock.folder):
            if (path := place / name).exists():
                return {str(path.resolve()): file_checksum(path)}
        return {}

    def _checksums(self, stock: RealStock) -> dict[str, str]:
        names = [key for key in self.library.manifest.tree if key.startswith(f"{stock.folder}/")]
        sources = (self.library.source(PREFIX + key, Path()) for key in names or [stock.folder])
        return {source.name: source.sha256 for source in sources}

    def document_task(self, build: BuildRecord) -> tasks.ValidationDocumentTask:
        return tasks.ValidationDocumentTask(
            code=job_code("validation.document"),
            settings=self.settings.as_tree(),
            simulated=self.simulated(),
            real=self.real(),
            aged=self.aged(),
            test_bed=self.trials(TEST_BED),
            wrongly_told=self.trials(WRONGLY_TOLD),
            build=build,
        )


def in_turns(sources: list[str], count: int) -> dict[str, range]:
    """The numbers of the test bed's stocks that are simulated from each real one."""
    numbers = range(1, count + 1)
    return {source: numbers[turn :: len(sources)] for turn, source in enumerate(sources)}


def _code(job: str, model: models.Model) -> tasks.JobCode:
    parts = ["definition", "data", "fitting"]
    if model.has_translators:
        parts.append("importing")
    return job_code(job, model, *parts)
