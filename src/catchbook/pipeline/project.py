"""A project folder: its stocks, and which of them can be built."""

from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.data.files.published import MANIFEST, Library
from catchbook.errors import InputError, SettingError, Unavailable, each_of
from catchbook.pipeline.plans.bridge import BridgePlan
from catchbook.pipeline.plans.mse import MsePlan
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.plans.study import StudyPlan
from catchbook.pipeline.settings_files import read_chain, stock_files
from catchbook.pipeline.stock_files import open_stock
from catchbook.results import memo
from catchbook.results.names import folder_name
from catchbook.settings.project import (
    CONFIG_FILE,
    STOCKS_FOLDER,
    STUDIES_FOLDER,
    VALIDATION_FILE,
    read_project_settings,
)
from catchbook.settings.yaml_file import YamlFile
from catchbook.wording import listed


class Project:
    """Stocks are planned only when asked for, so no target retrieves another's data."""

    def __init__(self, root: Path, overrides: Mapping[str, Any] | None = None) -> None:
        self.root = root
        self.settings = read_project_settings(root, overrides)
        self.library = Library(root, tuple(self.settings.mirrors))
        self.stock_files = stock_files(root / STOCKS_FOLDER)
        self.study_files = stock_files(root / STUDIES_FOLDER)
        self.unavailable: dict[str, Unavailable] = {}
        self._plans: dict[str, StockPlan] = {}
        self._studies: dict[str, StudyPlan] = {}
        self.bridge = cache(self._bridge)
        self.closed_loop = cache(self._closed_loop)

    def plan(self, stock: str) -> StockPlan:
        if stock not in self._plans:
            if stock not in self.stock_files:
                cause = f"there is no stock {stock}; the stocks are {listed(self.stock_files, 30)}"
                raise InputError(self.root / STOCKS_FOLDER, "", cause)
            file = open_stock(self.stock_files[stock], self.library)
            self._plans[stock] = StockPlan(stock, file, self.root / memo.FOLDER / "checked")
        return self._plans[stock]

    def study(self, name: str) -> StudyPlan:
        if name not in self._studies:
            if name not in self.study_files:
                cause = f"there is no study {name}; add {name}.yaml here, or see docs/simulation.md"
                raise InputError(self.root / STUDIES_FOLDER, "", cause)
            self._studies[name] = StudyPlan(name, read_chain(self.study_files[name]), self.plan)
        return self._studies[name]

    def _bridge(self, stock: str) -> BridgePlan:
        new = self.plan(stock)
        if not (previous := new.settings.previous):
            raise new.file.chain[0].locate(SettingError("previous", "a bridge needs this"))
        return BridgePlan(self.plan(folder_name(previous)), new, self.settings.seed)

    def _closed_loop(self, stock: str) -> MsePlan:
        return MsePlan(self.plan(stock), self.settings.seed, self.root)

    def source_files(self) -> dict[Path, dict[str, str | None]]:
        """For everything planned so far, by its documents' folder. See `StockPlan.source_files`."""
        by_folder = {Path("reports/validation"): dict.fromkeys([VALIDATION_FILE, MANIFEST])}
        for name in self._plans:
            by_folder[Path("reports", name)] = self._files_of([name])
        for name, study in self._studies.items():
            study_files = dict.fromkeys(path.as_posix() for path in study.files)
            stocks = [folder_name(study.settings.stock)] if study.settings.stock else []
            by_folder[Path("reports/simulation", name)] = study_files | self._files_of(stocks)
        return by_folder

    def _files_of(self, stocks: list[str]) -> dict[str, str | None]:
        """Of these stocks, and of the planned stocks that they draw on."""
        files: dict[str, str | None] = {}
        reached = list(stocks)
        for stock in reached:
            plan = self._plans[stock]
            files |= plan.source_files()
            reached += [n for n in plan.companions if n in self._plans and n not in reached]
        return files

    @cached_property
    def default_plans(self) -> list[StockPlan]:
        """The configured stocks, with stand-ins for those whose data cannot be had."""
        if self.settings.stocks is None:
            names = self.real_stocks
        else:
            names = [folder_name(name) for name in self.settings.stocks]
        if not names or set(names) - set(self.stock_files):
            path = self.root / CONFIG_FILE
            file = YamlFile.read(path) if path.exists() else YamlFile(path, {}, {})
            known = listed(self.stock_files, 30) or "none"
            cause = (
                f"this should list stocks that have a file in {STOCKS_FOLDER}: there are {known}"
            )
            raise file.locate(SettingError("stocks", cause))
        return list({plan.name: plan for plan in each_of(self._plan_or_stand_in, names)}.values())

    @property
    def usual_studies(self) -> list[str]:
        """With none configured, the paper's: asking for it then says how to add one."""
        chains = {name: read_chain(path) for name, path in self.study_files.items()}
        if not chains:
            return [models.DEFAULT]
        return [
            name for name, chain in chains.items() if chain[0].tree.get("on_request") is not True
        ]

    @property
    def real_stocks(self) -> list[str]:
        """Every stock but the stand-ins."""
        stand_ins = self._stand_ins().values()
        return [name for name in self.stock_files if name not in stand_ins]

    def _stand_ins(self) -> dict[str, Any]:
        return {
            name: read_chain(path)[0].tree.get("stand_in")
            for name, path in self.stock_files.items()
        }

    def _plan_or_stand_in(self, stock: str) -> StockPlan:
        try:
            return self.plan(stock)
        except Unavailable as error:
            file = read_chain(self.stock_files[stock])[0]
            if (stand_in := file.tree.get("stand_in")) is None:
                raise
            self.unavailable[stock] = error
        plan = self.plan(folder_name(str(stand_in)))
        if not plan.settings.is_simulated:
            raise file.locate(SettingError("stand_in", f"{stand_in} is not a simulated stock"))
        return plan

    def stand_in_notice(self) -> str:
        if not self.unavailable:
            return ""
        lines = [
            f"The published data of {listed(self.unavailable)} could not be had, so SIMULATED "
            "stand-ins were assessed. To get the real files, run again with a network, or:",
            *(f"- {error}" for error in self.unavailable.values()),
            "Every file's address is in data/published.yaml. The next run picks them up.",
        ]
        return "\n".join(lines)
