"""What the validation fits, and the parameters of its jobs."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.data.files.published import PREFIX, Library
from catchbook.errors import SettingError
from catchbook.pipeline.digests import job_task
from catchbook.results.names import folder_name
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


class RealStock(Section):
    folder: str
    official_depletion: dict[Whole, Positive] = {}


class Validation(Section):
    estimators: dict[Name, dict[str, Any]]
    simulated_stocks: Count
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
        except SettingError as error:
            raise file.locate(error) from None
        return settings

    def simulated(self) -> dict[str, list[str]]:
        """Each estimator's files."""
        count = self.settings.simulated_stocks
        chunks = [f"{n}-{min(n + _CHUNK - 1, count)}" for n in range(1, count + 1, _CHUNK)]
        return {
            name: [f"{FOLDER}/simulated/{folder_name(name)}/{chunk}.csv" for chunk in chunks]
            for name in self.settings.estimators
        }

    def real(self) -> dict[str, dict[str, str]]:
        """The folder of each stock's fit by each estimator."""
        return {
            stock: {
                name: f"{FOLDER}/stocks/{folder_name(stock)}/{folder_name(name)}"
                for name in self.settings.estimators
            }
            for stock in self.settings.stocks
        }

    def aged(self) -> dict[str, str]:
        return {n: f"{FOLDER}/stocks/{folder_name(n)}/{_BY_AGE}" for n in self.settings.aged_stocks}

    def results(self) -> list[str]:
        real = (folder for folders in self.real().values() for folder in folders.values())
        return [
            *real,
            *self.aged().values(),
            *(file for files in self.simulated().values() for file in files),
        ]

    def fit_task(self, estimator: str, stock: str | None = None) -> Tree:
        """Both are given by their folders."""
        aged = {folder_name(k): v for k, v in self.settings.aged_stocks.items()}
        if estimator == _BY_AGE and stock in aged:
            return self._aged_task(aged[stock])
        overrides = {folder_name(k): v for k, v in self.settings.estimators.items()}[estimator]
        task = _task_for(models.named_in(overrides))
        if stock:
            real = {folder_name(k): v for k, v in self.settings.stocks.items()}[stock]
            task["files"] = self._checksums(real)
        return task | {"overrides": overrides}

    def _aged_task(self, stock: RealStock) -> Tree:
        """Some results are published only inside other files. Extracts are used where they lie."""
        model = models.find(models.FOR_IMPORTED_AGES)
        places = self.library.places(stock.folder)
        extracts = [path for place in places for path in sorted(place.glob("reference.csv"))][:1]
        return _task_for(model) | {
            "files": self._checksums(stock)
            | {str(path.resolve()): file_checksum(path) for path in extracts},
            "overrides": {"model": model.name},
        }

    def _checksums(self, stock: RealStock) -> dict[str, str]:
        names = [key for key in self.library.manifest.tree if key.startswith(f"{stock.folder}/")]
        sources = (self.library.source(PREFIX + key, Path()) for key in names or [stock.folder])
        return {source.name: source.sha256 for source in sources}

    def document_task(self) -> Tree:
        return job_task("validation_document") | {
            "settings": self.settings.model_dump(mode="json"),
            "simulated": self.simulated(),
            "real": self.real(),
            "aged": self.aged(),
        }


def _task_for(model: models.Model) -> Tree:
    parts = ["definition", "data", "fitting"]
    if model.has_translators:
        parts.append("importing")
    return job_task("validation_fit", model, *parts)
