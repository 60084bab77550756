"""Every use of a part of Snakemake that it does not promise to keep.

pyproject.toml admits only the versions that these were tested with. On another, `attach` gives
None unless all of them are there, and the build goes on with plain jobs and Snakemake's output.
"""

import logging
import os
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, suppress
from inspect import signature
from operator import attrgetter
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TextIO

from catchbook.pipeline.freshness.receipts import Job

_OUTPUT_FLAGS = ("printshellcmds", "verbose", "quiet", "dryrun", "debug_dag", "show_failed_logs")
_WORKFLOW_PARTS = (
    "execute",
    "_prepare_dag",
    "is_main_process",
    "dag_settings",
    "deployment_settings.deployment_method",
    "output_settings.dryrun",
    "output_settings.nocolor",
    "output_settings.log_handler_settings",
)
_GRAPH_PARTS = ("update_needrun", "toposorted", "needrun_jobs", "jobid")
_JOB_SCRIPT = "../scripts/job.py"
_SCRIPT_ARGUMENTS = (
    "input",
    "output",
    "params",
    "wildcards",
    "threads",
    "resources",
    "log",
    "rule",
)
INTERRUPTED = ("Terminating processes on user request", "Will exit after finishing")
# These add nothing to the cause of a failure, which the job itself gives.
ECHOES = ("CalledProcessError", "Exiting because a job", "At least one job did not complete")


def attach(workflow: Any) -> "Snakemake | None":
    try:
        from snakemake.dag import DAG
        from snakemake.exceptions import SpawnedJobError  # noqa: F401
        from snakemake.rules import Rule
        from snakemake.settings.types import DAGSettings

        attrgetter(*_WORKFLOW_PARTS)(workflow)
        attrgetter(*_GRAPH_PARTS)(DAG)
        attrgetter("is_producer")(Rule)
        attrgetter("targets")(DAGSettings)
    except (ImportError, AttributeError):
        return None
    can_force = "forcefiles" in signature(DAG).parameters
    return Snakemake(workflow) if can_force and hasattr(type(workflow), "dag") else None


def rule_names(workflow: Any) -> set[str]:
    return {rule.name for rule in workflow.rules}


class Snakemake:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    @property
    def is_main_process(self) -> bool:
        """A cluster's jobs read the Snakefile too."""
        return bool(self._workflow.is_main_process)

    @property
    def is_dry_run(self) -> bool:
        return bool(self._workflow.output_settings.dryrun)

    @property
    def targets(self) -> Collection[str]:
        return self._workflow.dag_settings.targets

    @property
    def cores(self) -> int:
        """Only the estimate of a build's time reads it, so `attach` does not insist on it."""
        with suppress(AttributeError):
            return self._workflow.resource_settings.cores or 1
        return 1

    @property
    def runs_jobs_here(self) -> bool:
        return not getattr(self._workflow, "non_local_exec", True)

    @property
    def deploys_software(self) -> bool:
        """Whether jobs run in conda environments or containers, with packages of their own."""
        return bool(self._workflow.deployment_settings.deployment_method)

    @property
    def is_whole_build(self) -> bool:
        """Some flags have Snakemake run no job, wait for none, or look at only some."""
        flags = (
            "touch",
            "remote_execution_settings.immediate_submit",
            "dag_settings.allowed_rules",
            "dag_settings.batch",
        )
        for flag in flags:
            with suppress(AttributeError):
                if attrgetter(flag)(self._workflow):
                    return False
        return True

    @property
    def wants_own_output(self) -> bool:
        asked = self._workflow.output_settings
        flagged = any(getattr(asked, flag, None) for flag in _OUTPUT_FLAGS)
        return flagged or bool(asked.log_handler_settings)

    @property
    def wants_no_colour(self) -> bool:
        return bool(self._workflow.output_settings.nocolor)

    def around_execution(self, context: Callable[[], AbstractContextManager[None]]) -> None:
        """Snakemake's own handlers miss an idle run, a failed plan and `--no-hooks`."""
        execute = self._workflow.execute

        def execute_within(*arguments: Any, **keywords: Any) -> Any:
            with context():
                return execute(*arguments, **keywords)

        self._workflow.execute = execute_within

    def run_what_is_chosen(self, choose: Callable[[list[Job]], set[str]]) -> None:
        """`choose` is given the graph's jobs, and names the outputs that must be made again."""
        prepare = self._workflow._prepare_dag

        def prepare_and_choose(*arguments: Any, **keywords: Any) -> None:
            prepare(*arguments, **keywords)
            graph = self._workflow.dag
            decide = graph.update_needrun

            async def decide_with_our_choice(*arguments: Any, **keywords: Any) -> None:
                graph.update_needrun = decide  # one choice serves the whole build
                jobs = self.jobs()
                chosen = choose(jobs)
                graph.forcefiles.update(chosen)
                _put_dates_in_order(jobs)
                await decide(*arguments, **keywords)

            graph.update_needrun = decide_with_our_choice

        self._workflow._prepare_dag = prepare_and_choose

    def hand_jobs_to(self, run: Callable[[Any], bool]) -> None:
        """`run` replaces the start of a process for each job, and says whether the job succeeded.

        It is given what the job's script would have been, as its `snakemake` object.
        """
        from snakemake.exceptions import SpawnedJobError

        def in_place_of_script(*arguments: Any) -> None:
            declared = dict(zip(_SCRIPT_ARGUMENTS, arguments, strict=False))
            if not run(SimpleNamespace(**declared, config=self._workflow.config)):
                raise SpawnedJobError  # to which Snakemake adds no traceback

        for rule in self._workflow.rules:
            is_ours = str(rule.script).endswith(_JOB_SCRIPT)
            if is_ours and not (rule.shadow_depth or rule.benchmark):
                rule.run_func = in_place_of_script

    def jobs(self) -> list[Job]:
        """Those that make files, in the order in which they can run."""
        ordered = (job for level in self._workflow.dag.toposorted() for job in level)
        return [Job.of(job.rule.name, job) for job in ordered if job.output]

    def jobs_to_run(self) -> dict[int, Job]:
        """By the numbers that Snakemake's log gives them."""
        graph = self._workflow.dag
        return {graph.jobid(job): Job.of(job.rule.name, job) for job in graph.needrun_jobs()}

    def ran_jobs(self) -> bool:
        return any(self._workflow.dag.needrun_jobs(exclude_finished=False))

    def target_files(self) -> set[str]:
        targets = getattr(self._workflow.dag, "targetjobs", ())
        return {str(file) for job in targets for file in job.output or job.input}

    def is_output(self, path: str) -> bool:
        """Whether any rule makes a file of this name, as a result or as a log."""
        return any(rule.is_producer(path) for rule in self._workflow.rules)

    def lift_submission_limit(self) -> None:
        """It spares a cluster. On one machine it only delays the end by a second."""
        with suppress(AttributeError):
            self._workflow.scheduler.job_rate_limiter = None

    def terminal(self) -> "logging.StreamHandler[TextIO] | None":
        """The handler through which Snakemake prints."""
        with suppress(AttributeError):
            for handler in self._workflow.logger_manager.logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    return handler
        return None


def _put_dates_in_order(jobs: Sequence[Job]) -> None:
    """A copy, a restore or a wrong clock may leave any dates.

    Snakemake reruns a job whose inputs look newer, and fails one whose inputs lie in the future.
    """
    now = time.time_ns()
    dates: dict[str, int] = {}
    for job in jobs:
        for path in job.inputs:
            if path not in dates:
                dates[path] = _date_between(path, 0, now)
        newest_input = max((dates[path] for path in job.inputs), default=0)
        for path in job.outputs:
            dates[path] = _date_between(path, newest_input, now)


def _date_between(path: str, earliest: int, latest: int) -> int:
    """Move a file's date into this span, and give it. A folder's is that of a file inside it."""
    timestamp = Path(path, ".snakemake_timestamp")
    dated = timestamp if timestamp.exists() else Path(path)
    try:
        date = dated.stat().st_mtime_ns
        if not earliest <= date <= latest:
            date = min(max(date, earliest), latest)
            os.utime(dated, ns=(date, date))
    except OSError:
        return earliest
    return date
