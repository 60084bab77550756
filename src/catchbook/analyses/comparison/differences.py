"""What differs between two builds of one stock: what went in, and what came out."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from catchbook.analyses.comparison.stored import CLOSED_LOOP, Number, StoredStock

_FIGURES = re.compile(r"\d[\d,.]*")
# Rounding sends the posterior's chains elsewhere, so its checks can differ between two processors.
# The warning of failed diagnostics only repeats the verdicts, which are compared one by one.
_NOT_DECISIVE = re.compile(r"Sampling\b|The posterior's median|Failed diagnostics:")


@dataclass(frozen=True)
class Change:
    """Something named that differs. A side that lacks it has None."""

    name: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Move:
    old: Number | None
    new: Number | None

    @property
    def number(self) -> Number:
        either = self.new or self.old
        assert either
        return either

    @property
    def size(self) -> float:
        """Relative to the old value or its scale. It is infinite if the two cannot be compared."""
        if not (self.old and self.new) or self.old.unit != self.new.unit:
            return float("inf")
        difference = abs(self.new.value - self.old.value)
        yardstick = max(abs(self.old.value), self.old.scale) or abs(self.new.value)
        return difference / yardstick if self.new.value != self.old.value else 0


@dataclass(frozen=True)
class StockDifferences:
    name: str
    files: list[Change]
    settings: list[Change]
    versions: list[Change]
    has_full_record: bool
    """Without one on both sides, only the base run's data and settings can be compared."""
    moves: list[Move]
    """Every number compared, whether or not it moved."""
    verdicts: list[Change]
    new_warnings: list[str]
    lifted_warnings: list[str]
    restated_warnings: list[str]
    """Those whose figures alone have changed, which is no disagreement by itself."""
    tolerance: float

    @property
    def beyond_tolerance(self) -> list[Move]:
        return [move for move in self.moves if move.size > self.tolerance]

    @property
    def results_agree(self) -> bool:
        return not self.beyond_tolerance and all(map(_NOT_DECISIVE.match, self.judgements))

    @property
    def judgements(self) -> list[str]:
        """The names of the verdicts that changed, and the warnings that came or went."""
        verdicts = [change.name for change in self.verdicts]
        return [*verdicts, *self.new_warnings, *self.lifted_warnings]


def differences(old: StoredStock, new: StoredStock, tolerance: float) -> StockDifferences:
    has_full_record = bool(old.provenance and new.provenance)
    was = _inputs(old, has_full_record)
    now = _inputs(new, has_full_record)
    new_warnings = _warnings_only_in(new, old)
    return StockDifferences(
        name=new.name,
        files=_changes(was["files"], now["files"]),
        settings=_changes(was["settings"], now["settings"]),
        versions=_changes(was["versions"], now["versions"]),
        has_full_record=has_full_record,
        moves=_moves(old.numbers, new.numbers),
        verdicts=_changes(old.verdicts, new.verdicts),
        new_warnings=new_warnings,
        lifted_warnings=_warnings_only_in(old, new),
        restated_warnings=[w for w in new.warnings if w not in (*old.warnings, *new_warnings)],
        tolerance=tolerance,
    )


def _inputs(stock: StoredStock, has_full_record: bool) -> dict[str, dict[str, Any]]:
    record = stock.provenance
    if not (record and has_full_record):
        settings = dict(_flattened(stock.fitted_settings))
        return {"files": stock.files, "settings": settings, "versions": {}}
    return {
        "files": record["data_files"] | record["text_files"],
        "settings": dict(_flattened(record["settings"]), seed=record["seed"]),
        "versions": {
            **record["versions"],
            "Catchbook's code": record["source_code"],
            "templates": record["templates"],
            "renderer": record["renderer"],
        },
    }


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    both = [Change(name, old.get(name), new.get(name)) for name in {**old, **new}]
    return [change for change in both if change.old != change.new]


def _moves(old: list[Number], new: list[Number]) -> list[Move]:
    was = _by_name(old)
    now = _by_name(new)
    moves = [Move(was.get(name), now.get(name)) for name in {**now, **was}]
    # A closed loop is built only on request, so to lack one is no disagreement.
    if not all(any(number.group == CLOSED_LOOP for number in side) for side in (old, new)):
        return [move for move in moves if move.number.group != CLOSED_LOOP]
    return moves


def _by_name(numbers: list[Number]) -> dict[tuple[str, str], Number]:
    return {(number.group, number.label): number for number in numbers}


def _warnings_only_in(stock: StoredStock, other: StoredStock) -> list[str]:
    """One whose figures alone have changed is the same warning."""
    others = [_FIGURES.sub("", warning) for warning in other.warnings]
    only = []
    for warning in stock.warnings:
        if (words := _FIGURES.sub("", warning)) in others:
            others.remove(words)
        else:
            only.append(warning)
    return only


@dataclass(frozen=True)
class Comparison:
    stocks: list[StockDifferences]
    added: list[str]
    removed: list[str]
    doubts: list[str]
    """Why either side's results may not be those of its present inputs."""
    tolerance: float

    @property
    def agrees(self) -> bool:
        """Whether the same stocks have the same results, within the tolerance."""
        same_stocks = not (self.added or self.removed or self.doubts)
        return same_stocks and all(stock.results_agree for stock in self.stocks)
