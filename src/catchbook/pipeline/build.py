"""What happens around Snakemake's jobs, so that a build that succeeds has left nothing stale."""

import atexit
import sys
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

from catchbook.pipeline import session, snakemake_internals, view
from catchbook.pipeline.freshness import receipts, tidying
from catchbook.pipeline.freshness.audit import NEVER_BUILT, Audit
from catchbook.pipeline.freshness.documents import doubt, vouch_for
from catchbook.pipeline.freshness.receipts import Job
from catchbook.pipeline.freshness.sources import INSTALLATION_CHANGED, Snapshot, Sources
from catchbook.pipeline.overview_page import OVERVIEW, out_of_date, refresh_overview
from catchbook.pipeline.project import Project
from catchbook.pipeline.snakemake_internals import Snakemake
from catchbook.pipeline.view.ending import out_of_date_lines, what_was_built
from catchbook.pipeline.workers import tie_jobs_to_this_process
from catchbook.pipeline.workers.pool import Pool
from catchbook.settings.project import FORMATS

_UNKNOWN_SNAKEMAKE = (
    "Warning: this Snakemake lacks parts that Catchbook uses to tell what is up to date, so every "
    "step will be run again, as a plain job. Install the version that Catchbook asks for."
)


def start_build(workflow: Any) -> "PlainBuild":
    session.prepare_job_environment()
    snakemake = snakemake_internals.attach(workflow)
    if snakemake is None:
        return FullRebuild()
    return AuditedBuild(snakemake) if snakemake.is_main_process else PlainBuild()


class PlainBuild:
    """Snakemake left to itself, as in one job on a cluster."""

    def __init__(self) -> None:
        self.project: Project | None = None
        self._folder = Path.cwd()
        atexit.register(self._at_exit)

    def open_project(self, config: Mapping[str, Any]) -> Project:
        self.project = session.stopping_on_bad_input(Project)(Path(), config)
        return self.project

    def is_asked_for(self, target: str) -> bool:
        return target in sys.argv

    def on_start(self) -> None:
        """For Snakemake's `onstart`, which `--no-hooks` switches off."""

    def closing_lines(self) -> list[str]:
        notice = self.project.stand_in_notice() if self.project else ""
        return ["", notice] if notice else []

    def _at_exit(self) -> None:
        """Last of all, after Snakemake has printed its own errors and left the project's folder."""
        with suppress(FileNotFoundError), chdir(self._folder):
            for line in self.closing_lines():
                print(line, file=sys.stderr)


class FullRebuild(PlainBuild):
    """Without a say in which jobs run, the only way to leave nothing stale is to run them all."""

    def __init__(self) -> None:
        super().__init__()
        if not session.is_inside_a_build():
            session.lock_project()
            session.renew_provenance_marker()
            print(_UNKNOWN_SNAKEMAKE, file=sys.stderr)


class AuditedBuild(PlainBuild):
    """Jobs are chosen by their receipts, and held to them again before the build may succeed."""

    def __init__(self, snakemake: Snakemake) -> None:
        super().__init__()
        self._snakemake = snakemake
        self._view = view.show(snakemake)
        self._pool = Pool()
        self._audit = Audit()
        self._snapshot = Snapshot(self._audit)
        self._set_aside = tidying.SetAside()
        self._holds_lock = False
        self._planned: list[Job] = []
        self._to_be_made: set[str] = set()
        self._sources: dict[Path, Sources] = {}
        self._built_lines: list[str] | None = None
        self._stale_lines: list[str] = []
        snakemake.run_what_is_chosen(self._choose)
        if not snakemake.is_dry_run:
            snakemake.around_execution(self._building)

    def is_asked_for(self, target: str) -> bool:
        return target in self._snakemake.targets

    def on_start(self) -> None:
        if self._snakemake.runs_jobs_here:
            self._snakemake.lift_submission_limit()
        if self._snakemake.runs_jobs_here and not self._snakemake.deploys_software:
            self._pool.warm_up()
            self._snakemake.hand_jobs_to(self._pool.run)
        else:
            self._pool.close()

    @contextmanager
    def _building(self) -> Iterator[None]:
        session.lock_project()
        self._holds_lock = True
        if not OVERVIEW.exists() or out_of_date(self.project, self._audit):
            self._pool.warm_up()  # while Snakemake plans, since there will be work
        try:
            yield
            if self._snakemake.is_whole_build:
                self._accept()
        finally:
            if self._built_lines is None:
                self._audit = Audit()
            self._review_documents()

    def _choose(self, jobs: list[Job]) -> set[str]:
        self._to_be_made = self._audit.untrusted_outputs(jobs)
        if self._holds_lock:
            self._prepare(jobs)
        elif self._snakemake.is_dry_run:
            self._explain(jobs)
        return self._to_be_made

    def _explain(self, jobs: list[Job]) -> None:
        """Snakemake itself can say only that these were forced."""
        for job in jobs:
            reason = self._audit.reason_to_run(job)
            if reason not in (None, NEVER_BUILT) and self._to_be_made.isdisjoint(job.inputs):
                print(f"{job.outputs[0]} is out of date: {reason}.", file=sys.stderr)

    def _prepare(self, jobs: list[Job]) -> None:
        assert self.project
        if self._snakemake.runs_jobs_here:
            tie_jobs_to_this_process()
        if self._snakemake.is_whole_build:
            self._planned = jobs
        for folder, files in self.project.source_files().items():
            self._sources[folder] = self._snapshot.sources(files, self.project.settings.seed)
        self._set_aside.keep_edits(self._to_be_made, self._audit)
        if self._to_be_made and OVERVIEW.exists():
            self._review_documents()  # now, since a build that is killed has no ending

    def _accept(self) -> None:
        """Snakemake reports success. Refuse that unless every job is current."""
        assert self.project
        if self._snakemake.ran_jobs():
            self._audit = Audit()
            self._refuse_changed_sources()
        jobs = self._snakemake.jobs()
        for job in jobs:
            if reason := self._audit.reason_to_run(job):
                raise SystemExit(f"Error: {job.outputs[0]} is out of date: {reason}. Run again.")
        formats = self.project.settings.formats
        leftovers = tidying.leftovers(jobs, formats, self._snakemake.is_output)
        tidying.remove(leftovers, self._audit, self._set_aside)
        self._built_lines = what_was_built(jobs, self._snakemake.target_files())

    def _refuse_changed_sources(self) -> None:
        for sources in self._sources.values():
            if change := sources.change(sources.seed, self._audit):
                # Data and settings are held to the plan. Text and code are read as each job runs.
                exposed = "" if change == INSTALLATION_CHANGED else "reports/"
                receipts.withdraw(path for path in self._to_be_made if path.startswith(exposed))
                raise SystemExit(
                    f"Error: the build's inputs did not stay the same: {change}. Run again."
                )

    def _review_documents(self) -> None:
        """Note on their receipts, the overview and the closing lines which are out of date."""
        untrusted = self._audit.untrusted_outputs(self._planned)
        asked_for = _documents_of(self._planned)
        for document in asked_for:
            if document in untrusted:
                doubt(document)
            else:
                vouch_for(document, self._sources[Path(document).parent])
        stale = out_of_date(self.project, self._audit)
        refresh_overview(self.project, stale, self._audit)
        missing = [document for document in map(Path, asked_for) if not document.exists()]
        self._stale_lines = out_of_date_lines(stale, missing)

    def closing_lines(self) -> list[str]:
        if self.project is None and not self._snakemake.is_dry_run:
            # The project's own settings are at fault, so Snakemake never began.
            with suppress(SystemExit):
                session.lock_project()
                self._review_documents()
        if self._view:
            self._view.finish(self._built_lines)
        return [*self._set_aside.lines(), *self._stale_lines, *super().closing_lines()]


def _documents_of(jobs: list[Job]) -> list[str]:
    names = [f"report.{form}" for form in FORMATS]
    return sorted(job.outputs[0] for job in jobs if Path(job.outputs[0]).name in names)
