from catchbook.pipeline import session
from catchbook.pipeline.digests import job_code
from catchbook.pipeline.plans import documents as document_tasks
from catchbook.pipeline.runs import BASE, SECOND_OPINION
from catchbook.pipeline.snakemake_internals import rule_names
from catchbook.pipeline.tasks import Replicates, Task
from catchbook.pipeline.validation.plan import ValidationPlan
from catchbook.settings.stock import ANALYSES, OWN_ANALYSES

ENVIRONMENT = "../../envs/environment.yaml"
RUN = "results/{stock}/runs/{run}"
DRAFT = "results/{stock}/draft"
STUDY = "results/simulation/{study}"
RUN_TABLES = ["estimates", "series", "matrices", "observations", "curves", "parameters"]
ANALYSIS_FILES = ["retrospective.json", "retrospective.csv", "sensitivity.csv"]
ANALYSIS_FILES += ["diagnostics.csv", "verdict.json"]
# Priorities: first what the first page needs, then what takes longest or has most waiting on it.
FIRST = 2
EARLY = 1

project = build.open_project(config)
SEED = project.settings.seed
# A stock or study of that name keeps its folder and its target.
HAS_VALIDATION = "validation" not in map(str.lower, [*project.stock_files, *project.study_files])
UNDIAGNOSED = ("projections", "transitions")
validation_plan = ValidationPlan(project.library)


wildcard_constraints:
    stock="(?!validation/)[^/]+" if HAS_VALIDATION else "[^/]+",
    run="[^/]+",
    study="[^/]+",
    estimator="[^/]+",
    step="[^/]+",
    operating_model="[^/]+",
    procedure="[^/]+",
    first=r"\d+",
    last=r"\d+",
    analysis="|".join([*ANALYSES, *OWN_ANALYSES, "advice", "transitions"]),


onstart:
    build.on_start()


def task(make):
    """A rule's one parameter: the task that `make` gives for its wildcards, as plain data."""
    return session.stopping_on_bad_input(lambda wildcards: make(wildcards).model_dump())


def replicates(wildcards):
    return Replicates(first=wildcards.first, last=wildcards.last)


@session.stopping_on_bad_input
def plan(wildcards):
    stock = project.plan(wildcards.stock)
    stock.run(wildcards.get("run", "base"))  # refuses a run that the settings do not define
    return stock


@session.stopping_on_bad_input
def study(wildcards):
    return project.study(wildcards["study"])


@session.stopping_on_bad_input
def default_plans():
    return project.default_plans


def run_priority(wildcards):
    return {BASE: FIRST, SECOND_OPINION: EARLY}.get(wildcards.run, 0)


def analysis_priority(wildcards):
    if wildcards.analysis in plan(wildcards).drafted_analyses:
        return FIRST
    return EARLY if wildcards.analysis in ("posterior", "ensemble") else 0


def default_results(*names):
    return lambda _: [f"results/{each.name}/{name}" for each in default_plans() for name in names]


def run_files(stock, runs):
    """Each run's summary, which is written last and so stands for all of its files."""
    return [f"{stock.folder(run.folder)}/summary.json" for run in runs]


def base_estimates(wildcards):
    """The base run's summary, for a run that starts at its estimates or fixes a setting by them."""
    stock = plan(wildcards)
    needs_base = stock.run(wildcards.run).from_base or stock.starts_at_base(wildcards.run)
    return [f"{stock.folder()}/summary.json"] if needs_base else []


def earlier_analyses(wildcards):
    stock = plan(wildcards)
    return analysis_folders(stock, lambda name: name in stock.settings.basis_of(wildcards.analysis))


def analysis_folders(stock, wanted=lambda name: True):
    return [f"results/{stock.name}/{name}" for name in stock.settings.analyses if wanted(name)]


def default_analysis(analysis):
    return lambda _: [
        f"results/{stock.name}/{analysis}"
        for stock in default_plans()
        if analysis in (*stock.settings.analyses, *stock.settings.on_request)
    ]


def bridge_files(stock):
    return [f"results/{stock.name}/bridge/steps.csv"] if stock.settings.previous else []


def reference_files(stock):
    return [f"results/{stock.name}/references"] if stock.settings.references else []


def has_closed_loop(stock):
    """Once built, it stays in the document for as long as nothing behind it has changed."""
    wanted = build.is_asked_for("closed_loop") or stock.settings.closed_loop.enabled
    return stock.settings.has_future and (wanted or project.closed_loop(stock.name).is_current)


def closed_loop_files(stock):
    return [f"results/{stock.name}/closed_loop/summary.json"] if has_closed_loop(stock) else []


def presentation(wildcards, part):
    stock = plan(wildcards)
    return document_tasks.stock_presentation(stock, part, has_closed_loop(stock))


def stock_results(wildcards):
    """Every result that the figures, tables and text are made from."""
    stock = plan(wildcards)
    return [
        *analysis_folders(stock),
        *bridge_files(stock),
        *closed_loop_files(stock),
        stock.data(),
        *stock.length_key(),
        *stock.counterpart,
        *run_files(stock, [*stock.second_opinions, *stock.opinion_peels]),
        *reference_files(stock),
        f"{stock.folder()}/sources.json",
        f"{stock.folder()}/summary.json",
        *(f"results/{stock.name}/{name}" for name in ANALYSIS_FILES),
    ]


def draft_results(wildcards):
    stock = plan(wildcards)
    return [
        *analysis_folders(stock, lambda name: name in stock.drafted_analyses),
        stock.data(),
        f"{stock.folder()}/summary.json",
    ]


def documents(stock, name="report"):
    return [f"reports/{stock}/{name}.{form}" for form in project.settings.formats]


def drafts(_):
    return [file for stock in default_plans() for file in documents(stock.name, "draft")]


def study_documents(names):
    return [file for name in names for file in documents(f"simulation/{name}")]


@session.stopping_on_bad_input
def listing(name):
    return getattr(project, name)


def study_titles():
    return {name: project.study(name).settings.name for name in project.study_files}


def document_task(wildcards):
    stock = plan(wildcards)
    return document_tasks.stock_document(stock, project.settings, has_closed_loop(stock))


@session.stopping_on_bad_input
def bridge_plan(wildcards):
    return project.bridge(wildcards.stock)


@session.stopping_on_bad_input
def mse_plan(wildcards):
    loop = project.closed_loop(wildcards.stock)
    loop.chunks()  # refuses a model that has none
    return loop


def true_run(wildcards):
    return mse_plan(wildcards).true_run(wildcards.operating_model)


def mse_chunks(wildcards):
    chunks = mse_plan(wildcards).chunks().values()
    return [file for by_procedure in chunks for files in by_procedure.values() for file in files]


@session.stopping_on_bad_input
def mse_documents(_):
    stocks = [stock for stock in default_plans() if stock.settings.has_future]
    for stock in stocks or default_plans():
        project.closed_loop(stock.name).chunks()
    return [file for each in stocks for file in (*closed_loop_files(each), *documents(each.name))]


def validation_document_task(_):
    return validation_plan.document_task(document_tasks.build_record(project.settings, sections={}))
