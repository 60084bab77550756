"""What the command line does, as functions."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from catchbook import models
from catchbook.data.files.published import Library
from catchbook.errors import InputError
from catchbook.pipeline.launching import run_snakemake
from catchbook.pipeline.new_project import ImportedStock, from_assessment, from_example
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.runs import BASE
from catchbook.pipeline.settings_files import stock_files
from catchbook.pipeline.stock_files import StockFile, open_stock
from catchbook.results.names import folder_name
from catchbook.results.storage import plain
from catchbook.settings.project import CONFIG_FILE, STOCKS_FOLDER, read_project_settings
from catchbook.settings.yaml_file import YamlFile

if TYPE_CHECKING:
    from catchbook.pipeline.repository.scaffold import Scaffolded
    from catchbook.results.dataset import Dataset
    from catchbook.results.run import RunResult

PathLike = str | Path
TOLERANCE = 0.01


@dataclass(frozen=True)
class CheckedStock:
    name: str
    data: "Dataset"
    description: list[str]
    changes: list[str]
    warnings: list[str]
    runs: list[str]
    columns: list[str] = field(default_factory=list)
    """For each file, which column became what."""


@dataclass(frozen=True)
class Compared:
    agrees: bool
    """Whether the same stocks have the same results, within the tolerance."""
    markdown: str


def init(folder: PathLike, model: str = models.DEFAULT) -> Path:
    """Make a project with a commented example stock, and return that stock's settings file."""
    return from_example(Path(folder), model)


def import_stock(
    source: PathLike, folder: PathLike, model: str | None = None, lengths_only: bool = False
) -> ImportedStock:
    """Make a project from another assessment's files, and say what could not be carried over."""
    return from_assessment(Path(source), Path(folder), model, lengths_only=lengths_only)


def check(stock: PathLike, control: PathLike | None = None) -> CheckedStock:
    """Validate a stock's settings and data, for every run, and say what was read."""
    from catchbook.pipeline.preflight import preflight

    plan, _ = _plan(Path(stock), control)
    root = _root(Path(stock))
    preflight(plan, root, read_project_settings(root).renderer)
    return _checked(plan)


def fit(stock: PathLike, control: PathLike | None = None) -> "RunResult":
    """Fit the base run, as a build would. `summary["warnings"]` lists what it earned."""
    from catchbook.analyses.review.warnings import fit_warnings

    plan, seed = _plan(Path(stock), control)
    checked = _checked(plan)
    result = _base_fit(plan, seed)
    if _is_archive(Path(stock)):
        for table in (result.estimates, result.series, result.matrices):
            table.loc[table["unit"] != "", "unit"] = _AS_IN_FILE
        result.summary["units"] = dict.fromkeys(result.summary["units"], _AS_IN_FILE)
    earned = fit_warnings(result, plan.settings.thresholds)
    result.summary = plain({**result.summary, "warnings": [*earned, *checked.warnings]})
    return result


def build(project: PathLike = ".", *arguments: str) -> int:
    """Run Snakemake on a project, with any targets and flags, and return its exit status."""
    return run_snakemake(_project(project), arguments)


def scaffold(project: PathLike = ".") -> "Scaffolded":
    """Add or refresh a project's README, pinned software, Slurm profile and GitHub workflow."""
    from catchbook.pipeline.repository.scaffold import scaffold_project

    try:
        return scaffold_project(_project(project))
    except OSError as error:
        raise InputError(error.filename or project, "", str(error.strerror)) from None


def compare(old: PathLike, new: PathLike, tolerance: float = TOLERANCE) -> Compared:
    """How two projects, or folders of results, differ in what went in and what came out."""
    from catchbook.documents.comparison import comparison_text
    from catchbook.pipeline.comparing import compare_folders

    comparison = compare_folders(Path(old), Path(new), tolerance)
    return Compared(comparison.agrees, comparison_text(comparison))


def load(project: PathLike, stock: str, run: str = "base") -> "RunResult":
    """The stored result of a run that a build has made."""
    from catchbook.results.run import RunResult

    folder = Path(project) / "results" / folder_name(stock) / "runs" / folder_name(run)
    if not (folder / "summary.json").is_file():
        raise InputError(folder, "", "there is no such result; build it first")
    return RunResult.read(folder)


_AS_IN_FILE = "as in the file"


def _project(folder: PathLike) -> Path:
    if not (Path(folder) / CONFIG_FILE).is_file():
        cause = "not found, so this is not a project; `catchbook init` makes one"
        raise InputError(Path(folder) / CONFIG_FILE, "", cause)
    return Path(folder)


def _is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".dat"


def _root(path: Path) -> Path:
    in_project = path.resolve().parent.parts[-2:] == STOCKS_FOLDER.parts
    return path.resolve().parents[2] if in_project else Path()


def _plan(path: Path, control: PathLike | None) -> tuple[StockPlan, int]:
    root = _root(path)
    settings = read_project_settings(root)
    library = Library(root, tuple(settings.mirrors))
    if not _is_archive(path):
        if control:
            raise InputError(control, "", "a control file goes only with a .dat file")
        return StockPlan(path.stem, open_stock(path, library), None), settings.seed
    if control is None:
        raise InputError(path, "", "a .dat file needs its control file: add --control FILE.ctl")
    # The files declare no units. With these, no number in them is converted.
    tree = {
        "name": path.stem,
        "archive": {"dat": path.name, "ctl": str(Path(control).resolve())},
        "units": {"length": "cm", "numbers": "fish", "weight": "kg"},
        "standard_sensitivity": False,
    }
    return StockPlan(path.stem, StockFile([YamlFile(path, tree, {})], library), None), settings.seed


def _base_fit(plan: StockPlan, seed: int) -> "RunResult":
    from catchbook.pipeline.fitting import fit_run

    data = plan.dataset(plan.base)
    if source := plan.settings.source_stock:
        path = stock_files(plan.file.folder)[folder_name(source.stock)]
        data = replace(data, source_fit=_base_fit(*_plan(path, None)))
    result, _ = fit_run(plan.fit_task(BASE, seed), data)
    return result


def _checked(plan: StockPlan) -> CheckedStock:
    data = plan.dataset(plan.base)
    kinds = ("change", "warning", "reading")
    notices = {kind: [n.text for n in data.notices if n.kind == kind] for kind in kinds}
    return CheckedStock(
        name=plan.settings.name,
        data=data,
        description=plan.findings.description,
        changes=notices["change"],
        warnings=[*notices["warning"], *plan.warnings],
        runs=[run.name for run in plan.runs.values()],
        columns=[*notices["reading"], *plan.findings.readings],
    )
