import sys
from pathlib import Path

# A checkout runs its own library, whatever else is installed.
if (Path(workflow.basedir) / "src" / "catchbook").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir) / "src"))

from catchbook.names import seed_for
from catchbook.pipeline import session
from catchbook.pipeline.digests import job_digest
from catchbook.pipeline.project import Project

ENVIRONMENT = "../../envs/environment.yaml"
RUN = "results/{stock}/runs/{run}"
RUN_TABLES = ["estimates", "series", "matrices", "observations", "parameters"]

project = session.stopping_on_bad_input(Project)(Path(), config)
session.prepare_job_environment()
session.say_at_exit(project.stand_in_notice)


wildcard_constraints:
    stock="[^/]+",
    run="[^/]+",


onstart:
    session.lock_project()


@session.stopping_on_bad_input
def plan(wildcards):
    stock = project.plan(wildcards.stock)
    stock.run(wildcards.get("run", "base"))  # refuses a run that the settings do not define
    return stock


@session.stopping_on_bad_input
def default_plans():
    return project.default_plans


def default_results(*names):
    return lambda _: [f"results/{each.name}/{name}" for each in default_plans() for name in names]


def run_files(stock, runs):
    names = ["summary.json", *(f"{table}.csv" for table in RUN_TABLES)]
    return [f"{stock.folder(run.folder)}/{name}" for run in runs for name in names]


def with_base(stock, runs):
    return [stock.file.base, *runs]


def base_estimates(wildcards):
    """The base run's summary, for a run that fixes a setting at a multiple of its estimate."""
    stock = plan(wildcards)
    return [f"{stock.folder()}/summary.json"] if stock.run(wildcards.run).from_base else []


def fit_task(wildcards):
    stock = plan(wildcards)
    run = stock.run(wildcards.run)
    return {
        **stock.job("fit", "fitting", wildcards.run, "estimation"),
        "peel": run.peel,
        "from_base": [[list(path), factor] for path, factor in run.from_base.items()],
        "seed": seed_for(project.settings.seed, "fit", run.name),
        "simulated": stock.settings.is_simulated,
    }
