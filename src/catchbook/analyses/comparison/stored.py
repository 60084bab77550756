"""What a comparison reads of one stock's results, as any release stored them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.errors import InputError
from catchbook.results.storage import read_json
from catchbook.results.tables import read_table
from catchbook.results.verdict import Verdict, failure_in
from catchbook.wording import LABELS, STATUS_QUANTITIES, lower_first

STATUS = "Status"
CATCH_OPTIONS = "Catch options"
CLOSED_LOOP = "Closed loop"
_BOUNDS = {"lower": "lower bound", "upper": "upper bound"}
_RISKS = {"p_below_target": "P(below target)", "p_below_limit": "P(below limit)"}


@dataclass(frozen=True)
class Number:
    group: str
    label: str
    value: float
    unit: str = ""
    scale: float = 0
    """A change is judged against this, where it exceeds the value, which may be near zero."""
    is_shown: bool = False
    """Whether a reviewer wants it by name, and not only counted with its group."""

    @property
    def is_judged_absolutely(self) -> bool:
        """As a probability is."""
        return self.scale == 1


@dataclass(frozen=True)
class StoredStock:
    name: str
    numbers: list[Number]
    verdicts: dict[str, str]
    """What must be equal, not close: the last year, every verdict, and each run's convergence."""
    warnings: list[str]
    files: dict[str, str]
    """Checksums of the data files."""
    fitted_settings: dict[str, Any]
    provenance: dict[str, Any] | None
    """Earlier releases kept none."""

    @classmethod
    def read(cls, folder: Path) -> "StoredStock":
        status = _json(folder / "status.json")
        base = folder / "runs" / "base"
        provenance = folder / "provenance.json"
        try:
            return cls(
                name=status["name"] + (" (simulated data)" if status["simulated"] else ""),
                numbers=[] if failure_in(status) else list(_numbers(folder, status)),
                verdicts={"Last year": str(status["last_year"]), **dict(_verdicts(folder, status))},
                warnings=status["warnings"],
                files={f["name"]: f["sha256"] for f in _json(base / "sources.json")["files"]},
                fitted_settings=_json(base / "settings.json")["settings"],
                provenance=_json(provenance) if provenance.exists() else None,
            )
        except (LookupError, TypeError, AttributeError) as error:
            cause = f"its results are damaged ({error!r}); build them again"
            raise InputError(folder, "", cause) from None


def _numbers(folder: Path, status: Mapping[str, Any]) -> Iterator[Number]:
    estimates = _table(folder / "runs/base/estimates.csv")
    units = dict(zip(estimates["quantity"], estimates["unit"], strict=True))
    numbers = [
        *_status(status),
        *_advice(_optional_table(folder / "advice/estimates.csv"), units, status),
        *_catch_options(_optional_table(folder / "projections/decision_table.csv")),
        *_scenarios(_optional_table(folder / "projections/scenarios.csv")),
        *_estimates("Base fit", estimates, "index"),
        *_estimates("Yearly series", _table(folder / "runs/base/series.csv"), "year"),
        *_sensitivity(_table(folder / "sensitivity.csv")),
        *_retrospective(_json(folder / "retrospective.json")),
        *_closed_loop(_optional_table(folder / "closed_loop/performance.csv")),
    ]
    return (number for number in numbers if pd.notna(number.value))


def _status(status: Mapping[str, Any]) -> Iterator[Number]:
    """As on the first page: the advice's, or in version 1 the fit's."""
    advice = status.get("advice") or {}
    label = LABELS[status["status_quantity"]]
    unit = status.get("unit", "")
    yield Number(STATUS, label, advice.get("median", status["status"]), unit, is_shown=True)
    for key, bound in _BOUNDS.items():
        value = advice.get(key, status.get(key, math.nan))
        yield Number(STATUS, f"{label}, {bound}", value, unit, is_shown=True)
    for key, risk in _RISKS.items():
        if key in advice:
            yield Number(STATUS, risk, advice[key], scale=1, is_shown=True)
    for key in ("target", "limit"):
        if key in status:
            yield Number(STATUS, key.capitalize(), status[key], unit, is_shown=True)
    for year, median, *_ in advice.get("trajectory", []):
        yield Number("Yearly status", f"{label} in {year}", median)


def _advice(
    table: pd.DataFrame, units: Mapping[str, str], status: Mapping[str, Any]
) -> Iterator[Number]:
    for row in table.itertuples():
        if row.quantity != status["status_quantity"]:
            label = LABELS[row.quantity]
            unit = units.get(row.quantity, "")
            yield Number("Advice", label, row.median, unit, is_shown=True)
            for key, bound in _BOUNDS.items():
                yield Number("Advice", f"{label}, {bound}", getattr(row, key), unit)


def _catch_options(table: pd.DataFrame) -> Iterator[Number]:
    for row in table.itertuples():
        is_first = row.year == table["year"].min()
        is_last = row.year == table["year"].max()
        label = f"{row.option}: catch in {row.year}"
        yield Number(CATCH_OPTIONS, label, row.catch, row.unit, is_shown=is_first)
        yield Number(CATCH_OPTIONS, f"{row.option}: depletion after {row.year}", row.depletion)
        for key, risk in _RISKS.items():
            label = f"{row.option}: {risk} after {row.year}"
            is_shown = is_last and key == "p_below_limit"
            yield Number(CATCH_OPTIONS, label, getattr(row, key), scale=1, is_shown=is_shown)


def _scenarios(table: pd.DataFrame) -> Iterator[Number]:
    for row in table.itertuples():
        label = f"{row.basis}: catch in {row.year}"
        yield Number(CATCH_OPTIONS, label, row.catch, row.unit, is_shown=True)
        label = f"{row.basis}: spawning biomass in {row.year + 1}"
        yield Number(CATCH_OPTIONS, label, row.next_spawning_biomass, row.unit)


def _estimates(group: str, table: pd.DataFrame, told_apart_by: str) -> Iterator[Number]:
    for row in table.itertuples():
        label = ", ".join(filter(None, [LABELS[row.quantity], str(getattr(row, told_apart_by))]))
        yield Number(group, label, row.value, row.unit, scale=row.se if row.se > 0 else 0)


def _sensitivity(table: pd.DataFrame) -> Iterator[Number]:
    compared = table["converged"] & table["quantity"].isin(STATUS_QUANTITIES)
    for row in table[compared & (table["run"] != "base")].itertuples():
        label = ", ".join(filter(None, [row.run, lower_first(LABELS[row.quantity]), row.index]))
        yield Number("Sensitivity runs", label, row.value, row.unit)


def _retrospective(summary: Mapping[str, Any]) -> Iterator[Number]:
    for quantity, rho in summary["mohns_rho"].items():
        label = f"Mohn's rho of {lower_first(LABELS[quantity])}"
        yield Number("Retrospective", label, rho, scale=1)


def _closed_loop(table: pd.DataFrame) -> Iterator[Number]:
    for row in table.itertuples():
        label = f"{row.operating_model}, {row.procedure}, {row.statistic}"
        is_catch = row.statistic in ("mean_catch", "median_catch")
        yield Number(CLOSED_LOOP, label, row.value, scale=0 if is_catch else 1)


def _verdicts(folder: Path, status: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if "verdict" in status:
        yield "Verdict", Verdict.from_json(status["verdict"]).label
    for row in _optional_table(folder / "diagnostics.csv").itertuples():
        yield ", ".join(filter(None, [row.test, row.subject])), row.verdict
    for row in _table(folder / "sensitivity.csv").drop_duplicates("run").itertuples():
        yield f"Run {row.run}", "converged" if row.converged else "did not converge"


def _json(path: Path) -> dict[str, Any]:
    try:
        return read_json(path)
    except (OSError, ValueError, LookupError) as error:
        raise _unreadable(path, error) from None


def _table(path: Path) -> pd.DataFrame:
    try:
        return read_table(path)
    except (OSError, ValueError) as error:
        raise _unreadable(path, error) from None


def _optional_table(path: Path) -> pd.DataFrame:
    return _table(path) if path.exists() else pd.DataFrame()


def _unreadable(path: Path, error: Exception) -> InputError:
    fault = "there is no such file" if isinstance(error, FileNotFoundError) else "it is damaged"
    return InputError(path, "", f"{fault}; build this stock's documents first")
