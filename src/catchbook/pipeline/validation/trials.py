"""One estimator's fit to one stock, through the files that a user would write."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from catchbook.analyses.operating_model import SimulatedStock, simulate
from catchbook.data.files.published import Library
from catchbook.pipeline.fitting import fit_run
from catchbook.pipeline.new_project import from_assessment
from catchbook.pipeline.stock_files import StockFile
from catchbook.results.dataset import Dataset
from catchbook.results.names import seed_for
from catchbook.results.run import RunResult
from catchbook.results.storage import write_bytes
from catchbook.results.tables import read_table
from catchbook.settings.overrides import Tree, merged
from catchbook.settings.yaml_file import YamlFile


def read_unchecked(file: StockFile) -> Dataset:
    """Without the checks that might refuse the stock: every estimator must face every stock."""
    cleaning = file.base.settings.for_cleaning(file.base.settings)
    paths = {source.name: source.path for source in file.sources(cleaning)}
    return file.model.load("data").clean(cleaning.model_dump(mode="json"), paths)


def fit_unchecked(
    file: StockFile, seed: int, dataset: Dataset | None = None, peel: int = 0
) -> RunResult:
    settings = file.base.settings
    task = {
        "model": file.model.name,
        "settings": settings.for_fitting().model_dump(mode="json"),
        "simulated": settings.is_simulated,
    }
    task |= {"from_base": [], "peel": peel, "seed": seed}
    return fit_run(task, dataset or read_unchecked(file))[0]


@contextmanager
def written(tables: Mapping[str, pd.DataFrame], settings: Tree) -> Iterator[StockFile]:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        yield StockFile([YamlFile(folder / "stock.yaml", settings, {})], Library(folder))


def fit_simulated(stock: SimulatedStock, overrides: Tree, seed: int) -> RunResult:
    with written(stock.tables, merged(stock.settings, overrides)) as file:
        return fit_unchecked(file, seed)


def fit_imported(
    files: Iterable[Path], overrides: Tree, seed: int
) -> tuple[RunResult, pd.DataFrame | None, list[str]]:
    """The fit, the official series if the files hold them, and the import's caveats."""
    with TemporaryDirectory() as scratch:
        source = Path(scratch, "stock")
        project = Path(scratch, "project")
        for path in files:
            write_bytes(source / path.name, path.read_bytes())
        imported = from_assessment(source, project, overrides.get("model"), scaffold=False)
        given = YamlFile.read(imported.path)
        file = YamlFile(given.path, merged(given.tree, overrides), {})
        result = fit_unchecked(StockFile([file], Library(project)), seed)
        reference = next(iter(given.tree.get("references", {}).values()), None)
        official = read_table(given.path.parent / reference["file"]) if reference else None
    return result, official, given.tree["text"].get("caveats", [])


def trial(number: int, overrides: Tree, seed: int) -> Iterator[Tree]:
    """A row for each quantity. Every estimator meets the same stock under the same number."""
    stock = simulate(np.random.default_rng(seed_for(seed, "validation", number)))
    result = fit_simulated(stock, overrides, seed_for(seed, "starts", number))
    for quantity, truth in stock.truth.items():
        found = result.estimate(quantity)[["value", "lower", "upper"]].to_dict()
        labels = {"stock": number, "quantity": quantity, "converged": result.summary["converged"]}
        yield labels | found | {"truth": truth, **stock.traits}
