"""The plan of one stock's build: its runs, where their files lie, and the task of each job."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from catchbook import models
from catchbook.data.files.published import MANIFEST, Source
from catchbook.documents.prose import read_prose
from catchbook.errors import InputError, SettingError
from catchbook.pipeline import tasks
from catchbook.pipeline.digests import code_digest, job_code
from catchbook.pipeline.plans.data_checks import check_data
from catchbook.pipeline.plans.setting_warnings import setting_warnings
from catchbook.pipeline.runs import BASE, SECOND_OPINION, Run, opinion_peel
from catchbook.pipeline.stock_files import StockFile
from catchbook.results.names import folder_name, seed_for
from catchbook.results.storage import fingerprint
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import ProjectionsAndStatus
from catchbook.settings.text_files import read_text
from catchbook.wording import listed

if TYPE_CHECKING:
    from catchbook.results.dataset import Dataset


class StockPlan:
    """Making a plan checks the data of every run, so that no job meets bad input.

    Its methods name a run by its folder, as Snakemake's wildcards do.
    """

    def __init__(self, name: str, file: StockFile, cache: Path | None) -> None:
        self.name = name
        self.file = file
        self.model = file.model
        self.base = file.base
        self.settings = file.base.settings
        self.sensitivity = file.sensitivity
        self.second_opinions = file.second_opinions
        self.images = list(self._images_in_prose())
        self._datasets: dict[str, Dataset] = {}
        self.findings = check_data(file, self.dataset, cache / f"{name}.json" if cache else None)
        self._check_recruitment_years()
        self.warnings = list(self._warnings())

    def _images_in_prose(self) -> Iterator[Path]:
        for setting, path in self.file.texts.items():
            if setting != "bibliography":
                _, images = read_prose(path)
                yield from images.values()

    def _check_recruitment_years(self) -> None:
        period = self.settings.projections.recruitment_years
        years = self.findings.years
        # A survey may have seen the recruits of the year after the last catch.
        if (
            period
            and years
            and not (years[0] <= period[0] <= years[-1] and period[1] <= years[-1] + 1)
        ):
            with self.file.locating_errors():
                cause = f"these should lie within the years of catch, {years[0]} to {years[-1]}"
                raise SettingError("projections.recruitment_years", cause)

    def _warnings(self) -> Iterator[str]:
        yield from self.findings.warnings
        for name in self.file.unavailable_references:
            yield f"{name} could not be retrieved, so it is not compared with this."
        yield from setting_warnings(self.file, self.findings.largest_catch)
        for path in self._text_files:
            if encoding := read_text(path).assumed_encoding:
                yield (
                    f"{path.name} is not UTF-8 and was read as {encoding}. If its text looks "
                    "wrong, save it as UTF-8."
                )

    # Its runs

    @cached_property
    def peels(self) -> list[Run]:
        count = min(self.settings.retrospective.peels, self.findings.most_peels)
        return [
            replace(self.base, name=f"peel-{peel}", label=f"Peel {peel}", peel=peel)
            for peel in range(1, count + 1)
        ]

    @cached_property
    def opinion_peels(self) -> list[Run]:
        count = min(len(self.peels), self.findings.most_opinion_peels)
        return [
            replace(run, name=opinion_peel(peel), peel=peel)
            for run in self.second_opinions
            for peel in range(1, count + 1)
        ]

    @cached_property
    def runs(self) -> dict[str, Run]:
        usual = (
            self.base,
            *self.peels,
            *self.sensitivity,
            *self.second_opinions,
            *self.opinion_peels,
        )
        runs = {run.folder: run for run in usual}
        for run in self.file.misspecified:
            runs.setdefault(run.folder, run)
        return runs

    @property
    def drafted_analyses(self) -> list[str]:
        """The advice, and what it rests on."""
        needed = ["advice", *self.settings.basis_of("advice")]
        return [name for name in self.settings.analyses if name in needed]

    def run(self, folder: str) -> Run:
        if folder not in self.runs:
            cause = f"there is no run {folder}; the runs are {listed(self.runs, 50)}"
            raise InputError(self.file.chain[0].path, "", cause)
        return self.runs[folder]

    def dataset(self, run: Run) -> "Dataset":
        """A run's cleaned data, without a build. Runs with the same data share one reading."""
        key = fingerprint([run.model.name, run.cleaning.as_tree()])
        if key not in self._datasets:
            self._datasets[key] = run.clean()
        return self._datasets[key]

    # What it draws on

    @property
    def _text_files(self) -> list[Path]:
        return [*(file.path for file in self.file.chain), *self.file.texts.values()]

    def data_files(self) -> list[Source]:
        """Those of every run, and the other assessments that the stock is compared with."""
        runs = self.file.runs_with_data
        by_name = {name: source for run in runs for name, source in run.files.items()}
        return [*by_name.values(), *self.file.reference_files.values()]

    def source_files(self) -> dict[str, str | None]:
        """The user's files that the plan draws on, with the checksums that it took of any."""
        files: dict[str, str | None] = {
            path.as_posix(): None for path in (*self._text_files, *self.images)
        }
        for source in self.data_files():
            if source.url:
                files[MANIFEST] = None
            else:
                files[source.path.as_posix()] = source.sha256
        return files

    @property
    def companions(self) -> list[str]:
        """The other stocks that this one's results or document take something from."""
        linked = [self.settings.counterpart]
        linked += [run.settings.source_stock for run in self.runs.values()]
        names = [self.settings.previous, *(other.stock for other in linked if other)]
        return [folder_name(name) for name in names if name]

    # Where its files lie

    def folder(self, run: str = BASE) -> str:
        return f"results/{self.name}/runs/{run}"

    def data(self, run: str = BASE) -> str:
        """The folder of a run's cleaned data, which is the base run's if they are the same."""
        return f"{self._shared_folder(run, 'cleaning')}/data"

    def length_key(self, run: str = BASE) -> list[str]:
        """The file of P(l|a), if the model has one."""
        if self.run(run).length_key is None:
            return []
        return [f"{self._shared_folder(run, 'cleaning', 'length_key')}/length_at_age.csv"]

    def _shared_folder(self, folder: str, *stages: str) -> str:
        """The base run's folder if these stages have the same settings in both, else its own."""
        run = self.run(folder)
        if run in self.opinion_peels:
            return self.folder(SECOND_OPINION)
        is_as_base = run.model == self.model and all(
            getattr(run, stage).as_tree() == getattr(self.base, stage).as_tree() for stage in stages
        )
        return self.folder(BASE if is_as_base else folder)

    def starts_at_base(self, folder: str) -> bool:
        return self.settings.PEELS_START_AT_BASE and self.run(folder) in self.peels

    def compiled_by(self, folder: str) -> list[str]:
        """The summary of the run that this one waits for, so that their code is compiled once."""
        is_opinion_peel = self.run(folder) in self.opinion_peels
        return [f"{self.folder(SECOND_OPINION)}/summary.json"] if is_opinion_peel else []

    def source_summary(self, run: str = BASE) -> list[str]:
        """The summary of another stock's base run, if this run borrows from it."""
        source = self.run(run).settings.source_stock
        return [base_summary(source.stock)] if source else []

    @property
    def counterpart(self) -> list[str]:
        """The summary of the base run that the document sets beside this stock's, if any."""
        other = self.settings.counterpart
        return [base_summary(other.stock)] if other else []

    # Its tasks

    def retrieve_task(self, folder: str) -> tasks.RetrieveTask:
        run = self.run(folder)
        return tasks.RetrieveTask(
            code=job_code("retrieve"), files=run.checksums, credits=_credits(run.files.values())
        )

    def references_task(self) -> tasks.ReferencesTask:
        files = self.file.reference_files
        return tasks.ReferencesTask(
            code=job_code("references"),
            files={name: source.sha256 for name, source in files.items()},
            credits=_credits(files.values()),
            references=self.settings.references,
            spawners=self.settings.spawners,
        )

    def clean_task(self, folder: str) -> tasks.ModelTask:
        run = self.run(folder)
        code = job_code("clean", run.model, "data")
        return tasks.ModelTask(code=code, model=run.model.name, settings=run.cleaning.as_tree())

    def length_key_task(self, folder: str) -> tasks.ModelTask:
        run = self.run(folder)
        code = job_code("length_key", run.model, "data")
        settings = run.length_key.as_tree() if run.length_key else {}
        return tasks.ModelTask(code=code, model=run.model.name, settings=settings)

    def fit_task(self, folder: str, seed: int) -> tasks.FitTask:
        run = self.run(folder)
        return tasks.FitTask(
            code=job_code("fit", run.model, "fitting"),
            model=run.model.name,
            settings=run.fitting.as_tree(),
            seed=seed_for(seed, "fit", run.name),
            simulated=self.settings.is_simulated,
            peel=run.peel,
            from_base=[(list(path), factor) for path, factor in run.from_base.items()],
            starts_at_base=self.starts_at_base(folder),
        )

    def sensitivity_task(self) -> tasks.GatherRunsTask:
        labels = {self.folder(run.folder): run.label for run in (self.base, *self.sensitivity)}
        return tasks.GatherRunsTask(code=job_code("sensitivity"), labels=labels)

    def analysis_task(self, analysis: str, seed: int) -> tasks.AnalysisTask:
        other_model_code = None
        if analysis == "cross_check":
            other_model_code = code_digest(models.find(models.FOR_CROSS_CHECKS).module("fitting"))
        return tasks.AnalysisTask(
            code=job_code("analysis", self.model, "fitting", analysis),
            model=self.model.name,
            settings=self.base.fitting.as_tree(),
            analysis=analysis,
            design=self._design_of(analysis),
            seed=seed_for(seed, analysis),
            other_model_code=other_model_code,
        )

    def _design_of(self, analysis: str) -> Tree:
        stock = self.settings
        if analysis == "ensemble":
            return stock.ensemble_design().as_tree()
        if analysis == "projections":
            return ProjectionsAndStatus(
                projections=stock.projections, status=stock.status
            ).as_tree()
        if analysis == "hindcast":
            return stock.projections.without_options.as_tree()
        design = getattr(stock, analysis, None)
        return design.as_tree() if design else {}

    def contents(self, *settings: str, has_closed_loop: bool = False) -> tasks.StockContents:
        """For a job that reads results. It depends on the `settings` named, or else on all."""
        tree = self.settings.as_tree() | {
            "simulated": self.settings.is_simulated,
            "estimates_life_history": self.settings.estimates_life_history,
        }
        return tasks.StockContents(
            folder=f"results/{self.name}",
            settings={key: tree[key] for key in settings or tree},
            labels={run.folder: run.label for run in self.sensitivity},
            analyses=self.settings.analyses,
            applicable=list(self.settings.APPLICABLE),
            counterparts=self.counterpart,
            opinions={run.folder: run.label for run in self.second_opinions},
            opinion_peels=[run.folder for run in self.opinion_peels],
            has_closed_loop=has_closed_loop,
        )

    def diagnose_task(self) -> tasks.DiagnoseTask:
        contents = self.contents("thresholds", "retrospective", "status", "overrule")
        return tasks.DiagnoseTask(code=job_code("diagnostics"), contents=contents)


def base_summary(stock: str) -> str:
    return f"results/{folder_name(stock)}/runs/{BASE}/summary.json"


def _credits(sources: Iterable[Source]) -> tasks.Credits:
    return [(source.url, source.credit) for source in sources]
