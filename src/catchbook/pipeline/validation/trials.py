"""One estimator's fit to one simulated stock, through the files that a user would write."""

from pathlib import Path
from tempfile import TemporaryDirectory

from catchbook.analyses.operating_model import SimulatedStock
from catchbook.data.files.published import Library
from catchbook.pipeline.fitting import fit_run
from catchbook.pipeline.stock_files import StockFile
from catchbook.results.run import RunResult
from catchbook.settings.overrides import Tree, merged
from catchbook.settings.yaml_file import YamlFile


def fit_unchecked(file: StockFile, seed: int) -> RunResult:
    """Without the checks that might refuse the stock: every estimator must face every stock."""
    settings = file.base.settings
    cleaning = settings.for_cleaning(settings)
    paths = {source.name: source.path for source in file.sources(cleaning)}
    dataset = file.model.load("data").clean(cleaning.model_dump(mode="json"), paths)
    task = {
        "model": file.model.name,
        "settings": settings.for_fitting().model_dump(mode="json"),
        "simulated": settings.is_simulated,
    }
    return fit_run(task | {"from_base": [], "peel": 0, "seed": seed}, dataset)[0]


def fit_simulated(stock: SimulatedStock, overrides: Tree, seed: int) -> RunResult:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, table in stock.tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        file = YamlFile(folder / "stock.yaml", merged(stock.settings, overrides), {})
        return fit_unchecked(StockFile([file], Library(folder)), seed)
