"""Fleets' length records, raised to their landings and summed into one catch at length."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook import limits
from catchbook.data.binning import model_edges, place_in_bins
from catchbook.data.catch_at_length import CatchAtLength
from catchbook.data.length_records import LengthRecords, read_lengths
from catchbook.data.user_table import UserTable
from catchbook.data.yearly_tables import read_landings
from catchbook.errors import InputError, SettingError
from catchbook.notices import Notice, listed
from catchbook.settings.tables import Bins, CatchTable, Years
from catchbook.units import conversion

_LANDINGS_TOLERANCE = 1.25


@dataclass(frozen=True)
class Measures:
    """The units that the catch is wanted in, and a fish's weight in them."""

    length: str
    numbers: str
    biomass: str
    weight_at: Callable[[np.ndarray], np.ndarray] | None


@dataclass(frozen=True)
class _Fleet:
    name: str
    settings: CatchTable
    records: LengthRecords
    landings: pd.DataFrame
    landings_table: UserTable | None

    def error(self, years: pd.Index, cause: str) -> InputError:
        return InputError(self.records.table.sheet.path, f"year {listed(years)}", cause)


def read_catch(
    tables: Mapping[str, CatchTable],
    files: Mapping[str, Path],
    bins: Bins,
    span: Years,
    measures: Measures,
) -> tuple[CatchAtLength, list[Notice]]:
    fleets = [_read_fleet(name, table, files, measures) for name, table in tables.items()]
    years = _years(fleets, span)
    rows = [fleet.records.rows[fleet.records.rows["year"].isin(years)] for fleet in fleets]
    edges = model_edges(rows, bins)
    numbers, notices = np.zeros((years.size, edges.size - 1)), []
    for fleet, own_rows in zip(fleets, rows, strict=True):
        table, placed = fleet.records.table, place_in_bins(own_rows, edges)
        table.note(f"read as fleet {fleet.name}, with layout {fleet.records.layout}")
        if (placed["pooled"] & (placed["amount"] > 0)).any():
            table.note(f"fish outside {edges[0]:g} to {edges[-1]:g} joined the outer bins")
        if fleet.records.layout != "fish" and set(placed["lower"]) != set(edges[:-1]):
            table.note(f"its {placed['lower'].nunique()} bins became the model's {edges.size - 1}")
        for part, landed in _raising_groups(fleet, placed):
            numbers += _numbers(fleet, part, landed.reindex(years), edges.size - 1, measures)
        notices += table.notices + (fleet.landings_table.notices if fleet.landings_table else [])
    if len(fleets) > 1:
        notices.append(Notice("change", f"Fleets {listed(tables)} were summed."))
    return CatchAtLength(years.to_numpy(), edges, numbers), notices


def _read_fleet(
    name: str, settings: CatchTable, files: Mapping[str, Path], measures: Measures
) -> _Fleet:
    records = read_lengths(files[settings.file], settings, measures.length)
    if settings.landings is None:
        none = pd.DataFrame({"year": [], "fleet": "", "weight": []}).astype({"year": int})
        return _Fleet(name, settings, records, none, None)
    landings, table = read_landings(files[settings.landings.file], settings.landings)
    landings["weight"] *= conversion(settings.landings.unit, measures.biomass)
    return _Fleet(name, settings, records, landings, table)


def _years(fleets: list[_Fleet], span: Years) -> pd.Index:
    seen = pd.concat(
        table["year"] for fleet in fleets for table in (fleet.records.rows, fleet.landings)
    )
    closed = [year for fleet in fleets for year in fleet.settings.closed_years]
    first = seen.min() if span.first is None else span.first
    last = max([seen.max(), *closed]) if span.last is None else span.last
    sampled = any(fleet.records.rows["year"].between(first, last).any() for fleet in fleets)
    if not sampled or last - first >= limits.YEARS:
        cause = f"{first} to {last} should hold some lengths, and at most {limits.YEARS} years"
        raise SettingError("years", cause)
    if not seen.between(first, last).all():
        fleets[0].records.table.note(f"years outside {first} to {last} were left out")
    return pd.Index(np.arange(first, last + 1))


def _raising_groups(fleet: _Fleet, rows: pd.DataFrame) -> list[tuple[pd.DataFrame, pd.Series]]:
    """Each set of lengths with the landings that it stands for."""
    landings = fleet.landings
    sampled, landed = set(rows["fleet"]), set(landings["fleet"])
    if fleet.settings.values == "numbers" or (len(sampled) == 1 and len(landed) == 1):
        if "" not in sampled | landed and landed and sampled != landed:
            raise _fleet_mismatch(fleet, sampled, landed)
        return [(rows, landings.groupby("year")["weight"].sum())]
    if sampled == {""} and fleet.settings.sum_over:
        return [(rows, landings.groupby("year")["weight"].sum())]
    if sampled != landed:
        raise _fleet_mismatch(fleet, sampled, landed)
    return [
        (rows[rows["fleet"] == name], part.set_index("year")["weight"].rename(name))
        for name, part in landings.groupby("fleet")
    ]


def _fleet_mismatch(fleet: _Fleet, sampled: set[str], landed: set[str]) -> InputError:
    lengths, landings = (listed(sorted(names)) or "none" for names in (sampled, landed))
    return fleet.records.table.heading_error(
        f"the fleets of the lengths ({lengths}) are not those of the landings ({landings}). Give "
        "both the same fleet column, choose rows with `where`, or pool the samples with `sum_over`"
    )


def _numbers(
    fleet: _Fleet, rows: pd.DataFrame, landed: pd.Series, bins: int, measures: Measures
) -> np.ndarray:
    """Numbers (years, bins) for one set of lengths."""
    settings, years, table = fleet.settings, landed.index, fleet.records.table
    position = (rows["year"] - years[0]).to_numpy()
    amounts = np.zeros((years.size, bins))
    np.add.at(amounts, (position, rows["bin"].to_numpy()), rows["amount"].to_numpy())
    totals = amounts.sum(axis=1)
    sampled, closed = totals > 0, years.isin(settings.closed_years)
    if (contradicted := closed & (sampled | (landed > 0))).any():
        raise fleet.error(years[contradicted], "there is catch, but `closed_years` says none")
    landed = landed.mask(closed, 0.0)
    _check_kind_of_values(fleet, totals[sampled], years[sampled])
    raised = settings.values != "numbers"
    unknown = landed.isna() & (raised | ~years.isin(rows["year"]))
    if unknown.any():
        file = fleet.landings_table if raised and fleet.landings_table else table
        raise InputError(
            file.sheet.path,
            f"year {listed(years[unknown])}",
            "this is missing. Add it, list it in `closed_years` if nothing was caught, or "
            "shorten the assessment with `years`",
        )
    to_model = 1.0 if raised else conversion(settings.unit or "", measures.numbers)
    if to_model != 1:
        table.note(f"numbers were converted from {settings.unit} to {measures.numbers}")
    if settings.landings is None or measures.weight_at is None:
        return amounts * to_model

    each = rows["amount"] * measures.weight_at(rows["length"].to_numpy())
    weights = np.bincount(position, each, years.size)
    if raised:
        table.note(f"{settings.values} were raised to the landings by the length-weight relation")
        factor = np.divide(landed.to_numpy(), weights, out=np.zeros(years.size), where=sampled)
    else:
        _compare_with_landings(fleet, (weights * to_model / landed)[sampled].dropna())
        factor = np.full(years.size, to_model)
    numbers = amounts * factor[:, None]
    if (unsampled := ~sampled & (landed > 0).to_numpy()).any():
        donors = _donors(fleet, years, sampled, unsampled, str(landed.name))
        shares = donors / np.where(sampled, totals, 1)
        numbers[unsampled] = (
            shares @ amounts * (landed[unsampled] / (shares @ weights)).to_numpy()[:, None]
        )
    return numbers


def _check_kind_of_values(fleet: _Fleet, totals: np.ndarray, years: pd.Index) -> None:
    def near(whole: float, tolerance: float) -> np.ndarray:
        return np.isclose(totals, whole, rtol=tolerance)

    kind = fleet.settings.values
    if kind == "proportions" and (off := ~(near(1, 0.03) | near(100, 0.03))).any():
        cause = f"proportions should sum to 1 or 100, not {totals[off][0]:.4g}"
        raise fleet.error(years[off], f"{cause}; if these are counts, set `values: samples`")
    if kind == "numbers" and totals.size > 2 and (near(1, 0.005).all() or near(100, 0.005).all()):
        cause = f"every year sums to {totals[0]:.0f}, so these look like proportions"
        raise fleet.error(years, f"{cause}; set `values: proportions` and give `landings`")


def _compare_with_landings(fleet: _Fleet, ratio: pd.Series) -> None:
    off = ratio[(ratio > _LANDINGS_TOLERANCE) | (ratio < 1 / _LANDINGS_TOLERANCE)]
    if len(off):
        text = (
            f"The catch weight implied by the lengths of fleet {fleet.name} disagrees with its "
            f"landings in {listed(off.index)}: it is typically {off.median():.3g} times as much. "
            "Check the units of the numbers, the landings and the length-weight relation."
        )
        fleet.records.table.notices.append(Notice("warning", text))


def _donors(
    fleet: _Fleet, years: pd.Index, sampled: np.ndarray, unsampled: np.ndarray, part: str
) -> np.ndarray:
    """(unsampled years, years): whose length composition each borrows."""
    rule = fleet.settings.unsampled_years
    whose = fleet.name if part == "weight" else f"{fleet.name} ({part})"
    if rule is None or not sampled.any():
        raise fleet.error(
            years[unsampled],
            f"fleet {whose} has landings but no length samples. Set `unsampled_years` to borrow "
            "the `previous`, `nearest` or `mean` composition of sampled years",
        )
    lag = years[unsampled].to_numpy()[:, None] - years.to_numpy()
    distance = {"previous": np.where(lag > 0, lag, np.inf), "nearest": abs(lag), "mean": 0 * lag}
    apart = np.where(sampled, distance[rule], np.inf)
    if (orphans := np.isinf(apart.min(axis=1))).any():
        cause = "no earlier year was sampled; set `unsampled_years` to `nearest` or `mean`"
        raise fleet.error(years[unsampled][orphans], cause)
    text = (
        f"Fleet {whose} has landings but no length samples in {listed(years[unsampled], 30)}. "
        f"The {rule} composition of sampled years was raised to those landings."
    )
    fleet.records.table.notices.append(Notice("warning", text))
    return apart == apart.min(axis=1, keepdims=True)
