"""Find the stocks of two projects or result folders, and compare those that they share."""

from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

from catchbook.analyses.comparison.differences import Comparison, differences
from catchbook.analyses.comparison.stored import StoredStock
from catchbook.errors import InputError
from catchbook.pipeline.freshness.audit import Audit
from catchbook.pipeline.freshness.documents import edit_since
from catchbook.pipeline.settings_files import stock_files
from catchbook.settings.project import CONFIG_FILE, STOCKS_FOLDER


@dataclass(frozen=True)
class _Side:
    stocks: dict[str, Path]
    """Each one's folder of results, by its name."""
    project: Path | None
    is_one_stock: bool = False


def compare_folders(old_folder: Path, new_folder: Path, tolerance: float) -> Comparison:
    if not 0 <= tolerance < 1:
        raise InputError("--tolerance", "", "should be a fraction below 1, such as 0.01 for 1%")
    old = _side(old_folder)
    new = _side(new_folder)
    if old.is_one_stock and new.is_one_stock:  # perhaps last year's and this year's
        pairs = list(zip(old.stocks.values(), new.stocks.values(), strict=True))
        added = []
        removed = []
    else:
        pairs = [(old.stocks[name], new.stocks[name]) for name in new.stocks if name in old.stocks]
        added = [name for name in new.stocks if name not in old.stocks]
        removed = [name for name in old.stocks if name not in new.stocks]
    return Comparison(
        stocks=[
            differences(StoredStock.read(was), StoredStock.read(now), tolerance)
            for was, now in pairs
        ],
        added=added,
        removed=removed,
        doubts=[*_doubts(old, "old"), *_doubts(new, "new")],
        tolerance=tolerance,
    )


def _side(folder: Path) -> _Side:
    if not folder.is_dir():
        raise InputError(folder, "", "there is no such folder")
    is_one_stock = (folder / "status.json").is_file()
    if is_one_stock:
        results = folder.resolve().parent
        stocks = {folder.resolve().name: folder}
    else:
        results = folder / "results" if (folder / "results").is_dir() else folder
        stocks = {path.parent.name: path.parent for path in sorted(results.glob("*/status.json"))}
    project = results.resolve().parent
    is_in_project = results.resolve().name == "results" and (project / CONFIG_FILE).is_file()
    if is_in_project and not is_one_stock:
        named = stock_files(project / STOCKS_FOLDER)
        stocks = {name: path for name, path in stocks.items() if name in named}
    if not stocks:
        cause = "it holds no stock's results. Give a project whose documents are built, its "
        raise InputError(folder, "", cause + "`results` folder, or one stock's folder in that")
    return _Side(stocks, project if is_in_project else None, is_one_stock)


def _doubts(side: _Side, which: str) -> list[str]:
    """Only a project's own records can tell. Its Catchbook may well be another than this one."""
    if side.project is None:
        return []
    with chdir(side.project):
        audit = Audit()
        reasons = {name: edit_since(Path("reports", name), audit) for name in side.stocks}
    return [f"in the {which} {name}, {reason}" for name, reason in reasons.items() if reason]
