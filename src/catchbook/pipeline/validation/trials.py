"""One estimator's fit to one stock, through the files that a user would write."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from catchbook.analyses.studies.operating_model import SimulatedStock, simulate
from catchbook.data.files.published import Library
from catchbook.pipeline.digests import job_code
from catchbook.pipeline.fitting import fit_run
from catchbook.pipeline.new_project import from_assessment
from catchbook.pipeline.runs import Run, RunMaker
from catchbook.pipeline.tasks import FitTask
from catchbook.results.dataset import Dataset
from catchbook.results.names import seed_for
from catchbook.results.run import RunResult
from catchbook.results.storage import write_bytes
from catchbook.results.tables import read_table
from catchbook.settings.overrides import Tree, merged
from catchbook.settings.yaml_file import YamlFile


def fit_unchecked(run: Run, seed: int, dataset: Dataset | None = None, peel: int = 0) -> RunResult:
    """Without the checks that might refuse the stock: every estimator must face every stock."""
    task = FitTask(
        code=job_code("fit"),
        model=run.model.name,
        settings=run.fitting.as_tree(),
        seed=seed,
        simulated=run.settings.is_simulated,
        peel=peel,
    )
    result, _ = fit_run(task, dataset or run.clean())
    return result


@contextmanager
def written(tables: Mapping[str, pd.DataFrame], settings: Tree) -> Iterator[Run]:
    """The base run of a stock whose tables are put in scratch files."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        yield RunMaker([YamlFile(folder / "stock.yaml", settings, {})], Library(folder)).base


def fit_simulated(stock: SimulatedStock, overrides: Tree, seed: int) -> RunResult:
    with written(stock.tables, merged(stock.settings, overrides)) as run:
        return fit_unchecked(run, seed)


def gathered(files: Iterable[Path], folder: Path) -> Path:
    """The folder, with a copy of each file. A stock's published files may lie in several places."""
    for path in files:
        write_bytes(folder / path.name, path.read_bytes())
    return folder


def fit_imported(
    files: Iterable[Path], overrides: Tree, seed: int
) -> tuple[RunResult, pd.DataFrame | None, list[str]]:
    """The fit, the official series if the files hold them, and the import's caveats."""
    with TemporaryDirectory() as scratch:
        source = gathered(files, Path(scratch, "stock"))
        project = Path(scratch, "project")
        imported = from_assessment(source, project, overrides.get("model"), scaffold=False)
        as_imported = YamlFile.read(imported.path)
        file = YamlFile(as_imported.path, merged(as_imported.tree, overrides), {})
        result = fit_unchecked(RunMaker([file], Library(project)).base, seed)
        reference = next(iter(as_imported.tree.get("references", {}).values()), None)
        official = read_table(as_imported.path.parent / reference["file"]) if reference else None
    return result, official, as_imported.tree["text"].get("caveats", [])


def trial(number: int, overrides: Tree, seed: int) -> Iterator[Tree]:
    """A row for each quantity. Every estimator meets the same stock under the same number."""
    stock = simulate(np.random.default_rng(seed_for(seed, "validation", number)))
    result = fit_simulated(stock, overrides, seed_for(seed, "starts", number))
    for quantity, truth in stock.truth.items():
        estimate = result.estimate(quantity)[["value", "lower", "upper"]].to_dict()
        labels = {"stock": number, "quantity": quantity, "converged": result.summary["converged"]}
        yield labels | estimate | {"truth": truth, **stock.traits}
