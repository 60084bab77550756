"""The plan of one stock's build: its runs, and what each job depends on."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catchbook import models
from catchbook.data.files.published import MANIFEST, Source
from catchbook.documents.prose import read_prose
from catchbook.errors import InputError, SettingError, Unavailable, each_of
from catchbook.pipeline.coverage_record import coverage_record
from catchbook.pipeline.digests import code_digest, job_task, source_digest
from catchbook.pipeline.setting_warnings import setting_warnings
from catchbook.pipeline.stock_files import (
    BASE,
    DOUBTING,
    SECOND_OPINION,
    Run,
    StockFile,
    opinion_peel,
)
from catchbook.results.names import folder_name, seed_for
from catchbook.results.storage import fingerprint, read_cached, write_json
from catchbook.settings.overrides import Tree
from catchbook.settings.text_files import read_text
from catchbook.wording import listed

if TYPE_CHECKING:
    from catchbook.protocol import Facts
    from catchbook.results.dataset import Dataset


class StockPlan:
    """Making a plan checks the settings and data of every run, so no job meets bad input."""

    def __init__(self, name: str, file: StockFile, cache: Path | None) -> None:
        self.name = name
        self.file = file
        self.model = file.model
        self.settings = file.base.settings
        self.sensitivity = file.sensitivity_runs()
        self.second_opinions = file.second_opinions()
        self.reference_files, missing = self._reference_files()
        self.texts = {
            setting: str(path)
            for setting in ("background", "research_needs", "bibliography")
            if (path := file.text_file(setting))
        }
        self.images = [
            str(image)
            for setting, path in self.texts.items()
            if setting != "bibliography"
            for image in read_prose(Path(path))[1].values()
        ]
        for run in (file.base, *self.sensitivity):
            file.check_companions(run)
        self._check_worlds()
        self._datasets: dict[str, Dataset] = {}
        self._parts: dict[str, dict[str, Tree]] = {}
        self.findings = self._checked(cache)
        self._check_recruitment_years()
        self.warnings = [
            *self.findings["warnings"],
            *missing,
            *setting_warnings(file, self.sensitivity, self.findings["largest_catch"]),
            *(
                f"{path.name} is not UTF-8 and was read as {encoding}. If its text looks wrong, "
                "save it as UTF-8."
                for path in (*(each.path for each in file.chain), *map(Path, self.texts.values()))
                if (encoding := read_text(path).assumed_encoding)
            ),
        ]
        count = min(self.settings.retrospective.peels, self.findings["most_peels"])
        self.peels = [Run(f"peel-{n}", f"Peel {n}", self.settings, n) for n in range(1, count + 1)]
        self.opinion_peels = [
            replace(run, name=opinion_peel(n), peel=n)
            for run in self.second_opinions
            for n in range(1, min(count, self.findings["most_opinion_peels"]) + 1)
        ]

    def _check_worlds(self) -> None:
        names = [BASE, *(run.name for run in self.sensitivity)]
        with self.file.locating_errors():
            for name, world in self.settings.closed_loop.worlds.items():
                if world.run and world.run not in names:
                    path = ("closed_loop", "worlds", name, "run")
                    raise SettingError(path, f"the runs are {listed(names, 50)}")

    def _check_recruitment_years(self) -> None:
        period = self.settings.projections.recruitment_years
        years = self.findings["years"]
        if period and years and not years[0] <= period[0] <= period[1] <= years[-1]:
            with self.file.locating_errors():
                cause = f"these should lie within the years of catch, {years[0]} to {years[-1]}"
                raise SettingError("projections.recruitment_years", cause)

    @cached_property
    def runs(self) -> dict[str, Run]:
        opinions = (*self.second_opinions, *self.opinion_peels)
        runs = (self.file.base, *self.peels, *self.sensitivity, *opinions)
        found = {run.folder: run for run in runs}
        return found | {run.folder: run for run in self._doubting if run.folder not in found}

    @property
    def _doubting(self) -> list[Run]:
        """The closed loop's default world, which no other target fits."""
        label, override = self.settings.DOUBTED
        wanted = self.settings.has_future
        return [self.file.overridden(DOUBTING, {"label": label, **override})] if wanted else []

    def _reference_files(self) -> tuple[dict[str, Source], list[str]]:
        """A published series that cannot be had costs a comparison, but stops no assessment."""
        found = dict[str, Source]()
        missing = []
        for name, reference in self.settings.references.items():
            try:
                found |= {each.name: each for each in self.file.sources(reference)}
            except Unavailable:
                missing.append(f"{name} could not be retrieved, so it is not compared with this.")
        return found, missing

    def references_task(self) -> Tree:
        return job_task("references") | {
            "settings": self.settings.model_dump(mode="json", include={"references"})["references"],
            "files": {name: source.sha256 for name, source in self.reference_files.items()},
            "credits": _credits(self.reference_files.values()),
            "spawners": list(self.settings.spawners),
        }

    def retrieval_task(self, folder: str) -> Tree:
        task = self.job("retrieve", "files", folder)
        return task | {"credits": _credits(map(self.file.source, task["settings"]))}

    def data_files(self) -> list[Source]:
        """Those of every run, and the other assessments that the stock is compared with."""
        runs = (self.file.base, *self.sensitivity, *self.second_opinions)
        names = dict.fromkeys(name for run in runs for name in self.parts(run)["files"])
        return [*map(self.file.source, names), *self.reference_files.values()]

    def source_files(self) -> dict[str, str | None]:
        """The user's files that the plan draws on, with the checksums that it took of any."""
        texts = [*(str(file.path) for file in self.file.chain), *self.texts.values(), *self.images]
        files: dict[str, str | None] = {Path(path).as_posix(): None for path in texts}
        for source in self.data_files():
            if source.url:
                files[MANIFEST] = None
            else:
                files[source.path.as_posix()] = source.sha256
        return files

    @property
    def companions(self) -> list[str]:
        """The other stocks that this one's results or document take something from."""
        named = [self.settings.counterpart, *(run.settings.lender for run in self.runs.values())]
        names = [self.settings.previous, *(each.stock for each in named if each)]
        return [folder_name(name) for name in names if name]

    def code(self) -> str:
        """Tells apart two installations of one version, if they differ for this stock."""
        parts = ["data", "fitting", *self.settings.analyses]
        jobs = [
            f"catchbook.pipeline.jobs.{job}" for job in ("clean", "fit", "analysis", "document")
        ]
        return source_digest(*jobs, *map(self.model.module, parts))

    def measured_coverage(self) -> Tree | None:
        return coverage_record(self.model, self.parts(self.file.base)["fitting"]["fit"])

    def run(self, folder: str) -> Run:
        if folder not in self.runs:
            cause = f"there is no run {folder}; the runs are {listed(self.runs, 50)}"
            raise InputError(self.file.chain[0].path, "", cause)
        return self.runs[folder]

    def parts(self, run: Run) -> dict[str, Tree]:
        """A run's settings, split by the stage that reads them."""
        if run.name not in self._parts:
            cleaning = run.settings.for_cleaning(self.settings)
            key = run.settings.for_length_key()
            self._parts[run.name] = {
                "files": {source.name: source.sha256 for source in self.file.sources(cleaning)},
                "cleaning": cleaning.model_dump(mode="json"),
                "length_key": key.model_dump(mode="json") if key else {},
                "fitting": run.settings.for_fitting().model_dump(mode="json"),
            }
        return self._parts[run.name]

    def folder(self, run: str = BASE) -> str:
        return f"results/{self.name}/runs/{run}"

    def shared_folder(self, run: str, *parts: str) -> str:
        """The base run's folder if these parts of a run's settings are the same, else its own."""
        if self.run(run) in self.opinion_peels:
            return self.folder(SECOND_OPINION)
        own = self.parts(self.run(run))
        base = self.parts(self.file.base)
        alike = self.run(run).model == self.model and all(own[p] == base[p] for p in parts)
        return self.folder(BASE if alike else run)

    def data(self, run: str = BASE) -> str:
        return f"{self.shared_folder(run, 'cleaning')}/data"

    def length_key(self, run: str = BASE) -> list[str]:
        """The file of P(l|a), if the model has one."""
        folder = self.shared_folder(run, "cleaning", "length_key")
        return [f"{folder}/length_at_age.csv"] if self.parts(self.run(run))["length_key"] else []

    def lent(self, run: str = BASE) -> list[str]:
        """The summary of another stock's base run, if this run takes something from it."""
        lender = self.run(run).settings.lender
        return [_base_summary(lender.stock)] if lender else []

    @property
    def counterpart(self) -> list[str]:
        """The summary of the base run that the document sets beside this stock's, if any."""
        return [_base_summary(other.stock)] if (other := self.settings.counterpart) else []

    def job(self, job: str, settings: str, run: str = BASE, *parts: str) -> Tree:
        """The parameters that decide whether a job reruns: its settings and its code."""
        return {
            **job_task(job, self.run(run).model, *parts),
            "settings": self.parts(self.run(run))[settings],
        }

    def fit_task(self, folder: str, seed: int) -> Tree:
        run = self.run(folder)
        return {
            **self.job("fit", "fitting", folder, "fitting"),
            "peel": run.peel,
            "from_base": [[list(path), factor] for path, factor in run.from_base.items()],
            "seed": seed_for(seed, "fit", run.name),
            "simulated": self.settings.is_simulated,
        }

    def analysis(self, name: str) -> Tree:
        """The parameters of an analysis that starts from the base fit."""
        stock = self.settings
        given = stock.ensemble_design() if name == "ensemble" else getattr(stock, name, None)
        own = given.model_dump(mode="json") if given else {}
        if name == "projections":
            own = {name: own, "status": stock.status.model_dump()}
        elif name == "hindcast":
            own = stock.projections.forecast_settings
        others = code_digest(models.find(models.FOR_CROSS_CHECKS).module("fitting"))
        task = self.job("analysis", "fitting", BASE, "fitting", name)
        return {**task, "analysis": own, "others": name == "cross_check" and others}

    def presentation(self, job: str, part: str | None, *settings: str) -> Tree:
        """The parameters of a job that shows results, with a `part` of the model."""
        tree = {**self.settings.model_dump(mode="json"), "simulated": self.settings.is_simulated}
        tree["estimates_life_history"] = self.settings.estimates_life_history
        return {
            "opinions": {run.folder: run.label for run in self.second_opinions},
            "opinion_peels": [run.folder for run in self.opinion_peels],
            "folder": f"results/{self.name}",
            "settings": {key: tree[key] for key in settings or tree},
            "labels": {run.folder: run.label for run in self.sensitivity},
            "analyses": self.settings.analyses,
            "applicable": list(self.settings.APPLICABLE),
            "counterpart": self.counterpart,
            "part": part,
            **job_task(job, self.model, *filter(None, [part])),
        }

    def _checked(self, cache: Path | None) -> Tree:
        """Check the data, unless these very files, settings and code have passed before."""
        runs = (self.file.base, *self.sensitivity, *self.second_opinions)
        code = code_digest(__name__, *sorted({run.model.module("data") for run in runs}))
        key = fingerprint([code, [self.parts(run) for run in runs], self.references_task()])
        record = cache / f"{self.name}.json" if cache else None
        if record and (stored := read_cached(record)).get("key") == key:
            return stored
        findings = {"key": key, **self._check(runs)}
        if record:
            write_json(record, findings)
        return findings

    def dataset(self, run: Run) -> "Dataset":
        parts = self.parts(run)
        key = fingerprint([run.model.name, parts["cleaning"]])
        if key not in self._datasets:
            files = {name: self.file.source(name).path for name in parts["files"]}
            self._datasets[key] = run.model.load("data").clean(parts["cleaning"], files)
        return self._datasets[key]

    def _facts(self, run: Run) -> "Facts":
        return run.model.load("data").facts(self.parts(run)["fitting"], self.dataset(run))

    def _check(self, runs: tuple[Run, ...]) -> Tree:
        from catchbook.data.references import read_references

        warnings: list[Any] = []

        def check(run: Run) -> None:
            with self.file.locating_errors(run.name):
                settings = self.parts(run)["fitting"]
                found = run.model.load("data").check(settings, self.dataset(run), run.name == BASE)
                warnings.extend(found if run.model == self.model else [])

        check(self.file.base)  # alone, since every other run would repeat its faults
        each_of(check, runs[1:])
        with self.file.locating_errors():
            paths = {name: source.path for name, source in self.reference_files.items()}
            notices = read_references(self.settings.references, paths, self.settings.spawners)[2]
        warnings += [each for each in notices if each.kind == "warning"]
        return {
            **vars(self._facts(self.file.base)),
            "most_opinion_peels": sum(self._facts(run).most_peels for run in self.second_opinions),
            "years": self.dataset(self.file.base).years,
            "warnings": [each.text for each in warnings],
            "readings": [each.text for each in notices if each.kind == "reading"],
        }


def _base_summary(stock: str) -> str:
    return f"results/{folder_name(stock)}/runs/{BASE}/summary.json"


def _credits(sources: Iterable[Source]) -> list[tuple[str | None, str | None]]:
    return [(source.url, source.credit) for source in sources]
