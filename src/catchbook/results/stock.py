"""Everything that a stock's build has produced, read from its files on demand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.results.advice import Advice
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult, StoredRun
from catchbook.results.storage import read_json
from catchbook.results.tables import read_table
from catchbook.results.verdict import Verdict
from catchbook.settings.status import Status
from catchbook.settings.stock import ANALYSES, Thresholds
from catchbook.wording import Display, percent

_LIKE_SPAWNING_BIOMASS = ("unfished_spawning_biomass", "unfished_replay", "b_msy")


@dataclass(frozen=True)
class Variant:
    """A sensitivity run."""

    name: str
    label: str
    settings: dict[str, Any]
    result: RunResult

    @property
    def converged(self) -> bool:
        return bool(self.result.summary["converged"])

    @property
    def marked_label(self) -> str:
        return self.label if self.converged else f"{self.label} (did not converge)"


@dataclass(frozen=True)
class StockResults:
    folder: Path
    settings: dict[str, Any]
    """As much of the stock's settings as the reader was given."""
    labels: dict[str, str]
    """The sensitivity runs, by folder."""

    analyses: list[str]
    """Those that are switched on. Files of the others may be left from earlier builds."""

    applicable: Sequence[str] = ANALYSES
    """Those that the model could have."""

    counterparts: Sequence[str] = ()
    """The summary file of another stock's base run, if one is to be shown beside this."""

    opinions: Mapping[str, str] = field(default_factory=dict)
    """The labels of other models' fits to this stock, by folder."""

    has_closed_loop: bool = False

    opinion_peels: Sequence[str] = ()
    """The folders of the second opinion's retrospective fits."""

    def setting(self, name: str) -> Any:
        """A figure that asks for only one is not drawn again when the others change."""
        return self.settings[name]

    @cached_property
    def thresholds(self) -> Thresholds:
        return Thresholds(**self.settings["thresholds"])

    @cached_property
    def status_lines(self) -> Status:
        """The target and the limit."""
        return Status(**self.settings["status"])

    @property
    def base_folder(self) -> Path:
        return self.folder / "runs" / "base"

    @cached_property
    def base(self) -> RunResult:
        return RunResult.read(self.base_folder)

    @cached_property
    def counterpart(self) -> RunResult | None:
        return RunResult.read(Path(self.counterparts[0]).parent) if self.counterparts else None

    @cached_property
    def assumptions(self) -> dict[str, Any]:
        """The settings that the base run was fitted with."""
        return read_json(self.base_folder / "settings.json")["settings"]

    @property
    def status_quantity(self) -> str:
        if "status" in self.settings and self.status_lines.is_absolute:
            return self.status_lines.quantity
        return str(self.base.summary["status_quantity"])

    @property
    def fbar_name(self) -> str:
        ages = self.assumptions.get("f_ages")
        return "F at ages {}–{}".format(*ages) if ages else "F"

    @cached_property
    def standard_table(self) -> pd.DataFrame:
        """What ICES's standard graphs show, by year. F ends with the catch.

        They are the base fit's own values, unless the advice rests on an ensemble.
        """
        is_pooled = self.advice and self.advice.summary["method"] == "ensemble"
        source = self.advice if self.advice and is_pooled else self.base
        columns = {}
        for quantity in ("recruitment", "spawning_biomass", "fishing_mortality"):
            series = source.yearly(quantity)
            columns[quantity] = series["value"]
            columns |= {f"{quantity}_{end}": series[end] for end in ("lower", "upper")}
        columns["catch"] = self.base.yearly("catch")["value"]
        columns["fitted_catch"] = self.base.yearly("removed_biomass")["value"]
        table = pd.DataFrame(columns).rename_axis("year").sort_index()
        if self.has_years:
            after_the_catch = table.index > self.base.last_catch_year
            table.loc[after_the_catch, table.columns.str.startswith("fishing")] = float("nan")
        return table

    @property
    def level(self) -> str:
        """The intervals' probability, as it is printed."""
        return percent(self.base.summary["interval_level"])

    @property
    def has_years(self) -> bool:
        return not self.base.series.empty

    @cached_property
    def data(self) -> Dataset:
        return Dataset.read(self.base_folder / "data")

    @cached_property
    def length_key(self) -> pd.DataFrame:
        return read_table(self.base_folder / "length_at_age.csv")

    @property
    def base_variant(self) -> Variant:
        return Variant("base", "Base", self.assumptions, self.base)

    @cached_property
    def variants(self) -> list[Variant]:
        folders = {name: self.folder / "runs" / name for name in self.labels}
        return [
            Variant(
                name,
                self.labels[name],
                read_json(folder / "settings.json")["settings"],
                StoredRun(folder),
            )
            for name, folder in folders.items()
        ]

    @cached_property
    def advice(self) -> Advice | None:
        if not self.has("advice"):
            return None
        series = self.table("advice/series") if self.has_years else self.base.series
        draws, estimates = (self.table(f"advice/{name}") for name in ("draws", "estimates"))
        return Advice(self.status_quantity, self.analysis("advice"), draws, estimates, series)

    @property
    def why_no_advice(self) -> str:
        return str(self.analysis("advice").get("skipped", "")) if "advice" in self.analyses else ""

    @cached_property
    def verdict(self) -> Verdict:
        return Verdict.from_json(self.json("verdict"))

    @property
    def illustration_note(self) -> str:
        """For the start of a caption on anything that shows a future catch."""
        return "" if self.verdict.gives_catch_advice else "An illustration, not advice. "

    @cached_property
    def other_series(self) -> pd.DataFrame:
        """Other assessments, as label, quantity, year and value. Our own fits have intervals."""
        tables = [self.table("references/series")] if self.settings["references"] else []
        for folder, label in self.opinions.items():
            if (run := StoredRun(self.folder / "runs" / folder)).summary["converged"]:
                compared = run.series["quantity"].isin(["depletion", "spawning_biomass"])
                tables.append(run.series[compared].assign(label=label))
        columns = ["label", "quantity", "year", "value", "lower", "upper"]
        return pd.concat(tables or [pd.DataFrame()], ignore_index=True).reindex(columns=columns)

    def analysis(self, name: str) -> dict[str, Any]:
        return self.json(f"{name}/summary")

    def has(self, analysis: str) -> bool:
        return analysis in self.analyses and "skipped" not in self.analysis(analysis)

    @property
    def decision_table(self) -> pd.DataFrame | None:
        made = self.has("projections") and (self.folder / "projections/decision_table.csv").exists()
        return self.table("projections/decision_table") if made else None

    @property
    def scenarios(self) -> pd.DataFrame | None:
        """The catch scenarios, which absolute reference points have for a decision table."""
        made = self.status_lines.is_absolute and self.has("projections")
        return self.table("projections/scenarios") if made else None

    @cached_property
    def sampling_failed(self) -> bool:
        checks = self.table("diagnostics")
        return bool(((checks["test"] == "Sampling") & (checks["verdict"] == "fail")).any())

    @property
    def reliability_note(self) -> str:
        """For the end of a caption on anything that comes from the posterior."""
        if not self.sampling_failed:
            return ""
        return " Sampling failed its checks, so these values are unreliable."

    def json(self, name: str) -> dict[str, Any]:
        return read_json(self.folder / f"{name}.json")

    def table(self, name: str) -> pd.DataFrame:
        return read_table(self.folder / f"{name}.csv")

    def display(self, quantity: str) -> Display:
        """The one unit in which a quantity is shown throughout the document."""
        like = {"recruitment": "r0", "msy": "yield_target", "removed_biomass": "yield_target"}
        like |= dict.fromkeys(_LIKE_SPAWNING_BIOMASS, "spawning_biomass")
        for name in (like.get(quantity, quantity), quantity):
            for table in (self.base.series, self.base.estimates):
                rows = table[table["quantity"] == name].dropna(subset="value")
                if len(rows):
                    return Display.for_size(rows["value"].max(), rows["unit"].iloc[0])
        return Display(1, "")
