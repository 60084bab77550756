"""The plan of one stock's build: its runs, and what each job depends on."""

from functools import cached_property
from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.errors import InputError
from catchbook.notices import listed
from catchbook.pipeline.digests import code_digest, job_digest
from catchbook.pipeline.stock_files import BASE, Run, StockFile
from catchbook.settings.overrides import Tree
from catchbook.storage import fingerprint, read_json, write_json


class StockPlan:
    """Making a plan checks the settings and data of every run, so no job meets bad input."""

    def __init__(self, name: str, file: StockFile, cache: Path | None) -> None:
        self.name, self.file, self.model = name, file, file.model
        self.settings = file.base.settings
        self.sensitivity = file.sensitivity_runs()
        self.texts = {
            setting: str(path)
            for setting in ("background", "research_needs", "bibliography")
            if (path := file.text_file(setting))
        }
        self._parts: dict[str, dict[str, Tree]] = {}
        self.findings = self._checked(cache)
        count = min(self.settings.retrospective.peels, self.findings["most_peels"])
        self.peels = [Run(f"peel-{n}", f"Peel {n}", self.settings, n) for n in range(1, count + 1)]

    @cached_property
    def runs(self) -> dict[str, Run]:
        return {run.folder: run for run in (self.file.base, *self.peels, *self.sensitivity)}

    def run(self, folder: str) -> Run:
        if folder not in self.runs:
            cause = f"there is no run {folder}; the runs are {listed(self.runs, 50)}"
            raise InputError(self.file.chain[0].path, "", cause)
        return self.runs[folder]

    def parts(self, run: Run) -> dict[str, Tree]:
        """A run's settings, split by the stage that reads them."""
        if run.name not in self._parts:
            cleaning = run.settings.for_cleaning(self.settings)
            self._parts[run.name] = {
                "files": {source.name: source.sha256 for source in self.file.sources(cleaning)},
                "cleaning": cleaning.model_dump(mode="json"),
                "length_key": run.settings.for_length_key().model_dump(mode="json"),
                "fitting": run.settings.for_fitting().model_dump(mode="json"),
            }
        return self._parts[run.name]

    def folder(self, run: str = BASE) -> str:
        return f"results/{self.name}/runs/{run}"

    def shared_folder(self, run: str, *parts: str) -> str:
        """The base run's folder if these parts of a run's settings are the same, else its own."""
        own, base = self.parts(self.run(run)), self.parts(self.file.base)
        return self.folder(BASE if all(own[part] == base[part] for part in parts) else run)

    def data(self, run: str = BASE) -> str:
        return f"{self.shared_folder(run, 'cleaning')}/data"

    def length_key(self, run: str = BASE) -> str:
        return f"{self.shared_folder(run, 'cleaning', 'length_key')}/length_at_age.csv"

    def job(self, job: str, part: str, run: str = BASE, *modules: str) -> Tree:
        """The parameters that decide whether a job reruns: its settings and its code."""
        return {
            "model": self.model,
            "settings": self.parts(self.run(run))[part],
            "code": job_digest(job, self.model, *modules),
        }

    def _checked(self, cache: Path | None) -> Tree:
        """Check the data, unless these very files, settings and code have passed before."""
        runs = (self.file.base, *self.sensitivity)
        code = code_digest(__name__, f"{models.MODELS[self.model]}.cleaning")
        key = fingerprint([code, [self.parts(run) for run in runs]])
        record = cache / f"{self.name}.json" if cache else None
        if record and record.exists() and (stored := read_json(record))["key"] == key:
            return stored
        findings = {"key": key, **self._check(runs)}
        if record:
            write_json(record, findings)
        return findings

    def _check(self, runs: tuple[Run, ...]) -> Tree:
        cleaning = models.cleaning(self.model)
        datasets: dict[str, Any] = {}
        warnings = []
        for run in runs:
            parts = self.parts(run)
            key = fingerprint(parts["cleaning"])
            with self.file.locating_errors(run.name):
                if key not in datasets:
                    files = {name: self.file.source(name).path for name in parts["files"]}
                    datasets[key] = cleaning.clean(parts["cleaning"], files)
                warnings += cleaning.check(parts["fitting"], datasets[key], run.name == BASE)
        base = next(iter(datasets.values()))
        return {
            "most_peels": cleaning.most_peels(base),
            "warnings": [each.text for each in warnings],
        }
