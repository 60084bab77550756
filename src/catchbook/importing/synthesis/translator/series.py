"""A Stock Synthesis stock's removals, lengths and indices, as tidy tables by fleet."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.data_file import EQUILIBRIUM, PREDATOR, SURVEY, DataFile
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.translator.catchability import by_period
from catchbook.wording import listed, spans

# Likelihood components.
_INDEX = 1
_LENGTHS = 4

_SPAWNERS = 30
_DISCARDED = 1
_DISCARDED_SHARE = 2  # as a unit of discards, like the next
_DISCARDED_NUMBERS = 3
_MIRRORS = (5, 15)
PLACEHOLDER = 1e-10
"""An equilibrium catch below this, such as 1e-20, stands for none."""


@dataclass
class Series:
    """What one fleet or survey has. Removals are by year."""

    name: str
    unit: str
    landings: pd.Series | None = None
    discards: pd.Series | None = None
    discard_unit: str = ""
    discard_mortality: float = 1.0
    lengths: pd.DataFrame | None = None
    discard_lengths: pd.DataFrame | None = None
    index: pd.DataFrame | None = None
    index_settings: dict[str, str | float] = field(default_factory=dict)
    sees_spawners: bool = False
    like: str | None = None
    """Without lengths of its own: the fleet or survey whose selectivity it takes."""


def fleet_series(source: Synthesis, draft: Draft) -> dict[int, Series]:
    """Each fleet's removals and index, by its number."""
    by_number: dict[int, Series] = {}
    for number, fleet in source.data.fleets.items():
        repeated = any(fleet.name == other.name for other in by_number.values())
        name = f"{fleet.name} {number}" if repeated else fleet.name
        series = by_number[number] = Series(name, "thousands" if fleet.in_numbers else "t")
        _add_removals(source, number, series, draft)
        _add_index(source, number, series, draft)
        for what, rows in _observations(source.data).items():
            note_super_periods(rows[rows["fleet"].abs() == number], f"The {what} of {name}", draft)
    note_other_data(source.data, draft)
    if source.data.mean_sizes:
        draft.left_out.append(f"{source.data.mean_sizes} observations of mean body size.")
    return by_number


def _observations(data: DataFile) -> dict[str, pd.DataFrame]:
    return {
        "index": data.indices,
        "discards": data.discards,
        "lengths": data.lengths,
        "ages": data.aged.rows,
    }


def series_of(source: Synthesis, draft: Draft) -> list[Series]:
    """Those that a model of lengths can fit. The rest are listed as left out."""
    data = source.data
    by_number = fleet_series(source, draft)
    later_periods = {}
    for number, series in by_number.items():
        _add_lengths(source, number, series, draft)
        if series.index is not None:
            periods = by_period(series.name, series.index, source.control, number, draft)
            series.index, *later_periods[number] = periods or [None]
        if series.landings is None and series.index is None and series.lengths is not None:
            draft.left_out.append(f"The lengths of {series.name}, which has no catch or index.")
            series.lengths = None
    sampled = [s for s in by_number.values() if s.landings is not None and s.lengths is not None]
    if not sampled:
        cause = "no fleet has both a catch and lengths, so a model of lengths cannot be fitted"
        raise InputError(data.path, "lengths", cause)
    largest = max(sampled, key=lambda candidate: pd.Series(candidate.landings).sum())
    for number, series in by_number.items():
        if series.lengths is None:
            _borrow_selectivity(source, number, by_number, largest, draft)

    draft.left_out.append("Ages, sizes at age and environmental series, if there are any.")
    draft.left_out.append(
        "The run's selectivity, catchability, recruitment and weights on the data, which are all "
        "estimated afresh."
    )
    kept = []
    for number, series in by_number.items():
        if series.landings is not None or series.index is not None:
            kept.append(series)
        if series.index is not None:
            kept += [_later_index(series, index) for index in later_periods[number]]
    return kept


def _later_index(series: Series, index: pd.DataFrame) -> Series:
    """It sees the same fish, with a catchability of its own."""
    return Series(
        name=f"{series.name} from {index['year'].iloc[0]}",
        unit=series.unit,
        index=index,
        index_settings=series.index_settings,
        sees_spawners=series.sees_spawners,
        like=series.like if series.lengths is None else series.name,
    )


def was_fished_before(data: DataFile) -> bool:
    return bool((data.catch.loc[data.catch["year"] == EQUILIBRIUM, "value"] > PLACEHOLDER).any())


def equilibrium_weight(data: DataFile) -> float | None:
    """The yearly catch before the first year, unless some of it is in numbers."""
    rows = data.catch[(data.catch["year"] == EQUILIBRIUM) & (data.catch["value"] > PLACEHOLDER)]
    in_weight = [not data.fleets[number].in_numbers for number in rows["fleet"]]
    return float(rows["value"].sum()) if in_weight and all(in_weight) else None


def note_super_periods(rows: pd.DataFrame, subject: str, draft: Draft) -> None:
    """Negative months bracket years that were pooled into the one row of a positive fleet."""
    if (is_an_end := (rows["month"] < 0) & (rows["year"] > 0)).any():
        text = (
            f"{subject}: a pooled period (a super-period, with ends in "
            f"{listed(rows['year'][is_an_end])}) was given to the one year that holds its value."
        )
        draft.approximated.append(text)
        draft.caveats.append(text)


def note_other_data(data: DataFile, draft: Draft) -> None:
    """Those that no model here can fit."""
    other = data.other
    fleets = listed(data.fleets[number].name for number in other.size_frequency_fleets)
    unfitted = {
        f"The generalised size frequencies of {fleets}": fleets,
        "The tags, and any data that follow them in the file": other.has_tags,
        "The compositions of morphs": other.has_morphs,
    }
    for subject in filter(unfitted.get, unfitted):
        draft.left_out.append(f"{subject}.")
        draft.caveats.append(f"{subject} were not imported.")


def _fitted(rows: pd.DataFrame, number: int, data: DataFile) -> pd.DataFrame:
    """A negative year drops a row, and a negative fleet predicts it without fitting it."""
    return rows[(rows["fleet"] == number) & rows["year"].isin(data.years)]


def _add_removals(source: Synthesis, number: int, series: Series, draft: Draft) -> None:
    data = source.data
    fleet = source.data.fleets[number]
    caught = _fitted(data.catch, number, data).groupby("year")["value"].sum()
    if fleet.kind < SURVEY and caught.any():
        series.landings = caught.reindex(data.years, fill_value=0.0)
    if fleet.scaled:
        draft.left_out.append(f"The multiplier on the catch of {series.name}.")
    if fleet.kind == PREDATOR:
        draft.left_out.append(f"The predator {series.name}, and the mortality that it causes.")
        draft.caveats.append(f"M lacks the mortality that the predator {series.name} causes.")
    rows = _fitted(data.discards, number, data)
    if not len(rows := rows[rows["value"] > 0]):
        return
    if series.landings is None:
        draft.left_out.append(f"The discards of {series.name}, which lands nothing.")
        draft.caveats.append(f"The discards of {series.name} were not imported.")
        return
    _add_discards(source, number, series, rows, draft)


def _add_discards(
    source: Synthesis, number: int, series: Series, rows: pd.DataFrame, draft: Draft
) -> None:
    data = source.data
    kind = data.discard_units[number]
    landed = pd.Series(series.landings)
    observed = rows.groupby("year")["value"].agg("mean" if kind == _DISCARDED_SHARE else "sum")
    if kind == _DISCARDED_SHARE and observed.max() >= 1:
        cause = "this is a share of the whole catch, so it should be below 1"
        raise InputError(data.path, f"discards of {series.name} in {observed.idxmax()}", cause)
    ratio = (
        observed / (1 - observed)
        if kind == _DISCARDED_SHARE
        else observed / landed.where(landed > 0)
    )
    ratio = ratio.reindex(landed.index).interpolate()
    series.discards = (ratio * landed).dropna()
    if kind != _DISCARDED_SHARE:
        series.discards = observed.combine_first(series.discards)
    series.discard_unit = "thousands" if kind == _DISCARDED_NUMBERS else series.unit
    text = f"{series.name} discards nothing before {observed.index[0]}, its first observation"
    if gaps := set(series.discards.index) - set(observed.index):
        text += f"; in {spans(gaps)} its ratio of discards to landings is interpolated"
    discard_option = source.control.selectivity[number].discard_option
    if discard_option in (2, 4):  # those that have a discard mortality
        label = rf"DiscMort_(L_level_old|P3)_.*\({number}\)"
        levels = source.summary.matching(label) if source.summary else []
        series.discard_mortality = min(levels[0][1], 1) if levels else 1.0
        if not levels:
            text += "; all of its discards die, for want of the run's estimate"
        elif series.discard_mortality < 1:
            text += (
                f"; its discard mortality is {series.discard_mortality:.3g} at every length, "
                "whereas in the run every discard below the curve's inflection dies"
            )
    draft.approximated.append(f"{text}.")


def _add_lengths(source: Synthesis, number: int, series: Series, draft: Draft) -> None:
    data = source.data
    rows = data.lengths[(data.lengths["fleet"] == number) & (data.lengths["size"] > 0)]
    if late := set(rows["year"][rows["year"] > data.years[-1]]):
        draft.left_out.append(
            f"The lengths of {series.name} in {spans(late)}, after the last year."
        )
    if not len(rows := _fitted(rows, number, data)):
        return
    if (_LENGTHS, number) in source.control.unfitted:
        draft.left_out.append(f"The lengths of {series.name}, which the run gives no weight.")
        return
    if series.landings is not None:
        idle = rows["year"].isin(series.landings.index[series.landings == 0])
        if idle.any():
            years = spans(rows["year"][idle])
            draft.left_out.append(
                f"The lengths of {series.name} in {years}, when it landed nothing."
            )
        rows = rows[~idle]
    discarded = rows["partition"] == _DISCARDED
    series.lengths = _samples(rows[~discarded], data)
    if series.discards is not None:
        series.discard_lengths = _samples(rows[discarded], data)
        if (whole := rows["partition"] == 0).any():
            years = spans(rows["year"][whole])
            text = f"The lengths of {series.name}'s whole catch in {years} stand for its landings."
            draft.approximated.append(text)
    elif discarded.any():
        draft.left_out.append(
            f"The lengths of {series.name}'s discards, whose amount is not given."
        )


def _samples(rows: pd.DataFrame, data: DataFile) -> pd.DataFrame | None:
    """A row for each year, sex and bin. Each sample is scaled to its stated size."""
    bins = data.edges.size
    sex_count = 2 if data.sexes == 2 else 1
    fish = rows[list(range(bins * sex_count))].to_numpy().reshape(len(rows), sex_count, bins).copy()
    # A code of 0 is unsexed, 1 is females, 2 is males and 3 is both.
    codes = rows["sex"].to_numpy() if sex_count == 2 else np.zeros(len(rows))
    fish[codes == 2, 0] = 0
    fish[codes < 2, 1:] = 0
    totals = fish.sum(axis=(1, 2))
    fish *= (rows["size"].to_numpy() / np.where(totals > 0, totals, np.inf))[:, None, None]
    sexes = np.column_stack([np.where(codes, "F", "U"), np.full(len(rows), "M")])[:, :sex_count]
    labels = [rows["year"].to_numpy().repeat(sex_count), sexes.ravel()]
    wide = pd.DataFrame(fish.reshape(-1, bins)).groupby(labels).sum()
    if not len(wide := wide[wide.sum(axis=1) > 0]):
        return None
    upper = np.append(data.edges[1:], 2 * data.edges[-1] - data.edges[-2])
    table = wide.index.repeat(bins).to_frame(index=False, name=["year", "sex"])
    edges = {"lower": np.tile(data.edges, len(wide)), "upper": np.tile(upper, len(wide))}
    return table.assign(**edges, count=wide.to_numpy().ravel())


def _add_index(source: Synthesis, number: int, series: Series, draft: Draft) -> None:
    data = source.data
    units, error = data.index_kinds[number]
    rows = data.indices[data.indices["fleet"] == number]
    if late := set(rows["year"][rows["year"] > data.years[-1]]):
        draft.left_out.append(f"The index {series.name} in {spans(late)}, after the last year.")
    if not len(rows := _fitted(rows, number, data)):
        return
    reasons = {
        "the run gives it no weight": (_INDEX, number) in source.control.unfitted,
        f"its units ({units:g}) are not numbers or biomass": units not in (0, 1, _SPAWNERS),
        "it has fewer than two years above zero": rows["year"][rows["value"] > 0].nunique() < 2,
    }
    if any(reasons.values()):
        draft.left_out.append(f"The index {series.name}: {next(filter(reasons.get, reasons))}.")
        return
    if zeros := set(rows["year"][rows["value"] <= 0]):
        draft.left_out.append(
            f"The index {series.name} in {spans(zeros)}, where it is not above 0."
        )
    rows = rows[rows["value"] > 0]
    cv = rows["se"] / rows["value"] if error == -1 else np.sqrt(np.expm1(rows["se"] ** 2))
    by_year = pd.DataFrame({"index": rows["value"], "cv": cv}).groupby(rows["year"])
    if by_year.size().max() > 1:
        draft.approximated.append(f"The index {series.name} is averaged within each year.")
    series.index = by_year.mean().reset_index()
    series.sees_spawners = units == _SPAWNERS
    # A month above 1000 marks an observation from a whole season's catch.
    timing = float(np.clip((np.median(rows["month"].abs() % 1000) - 1) / 12, 0, 1))
    series.index_settings = {
        "measures": "biomass" if units else "numbers",
        "timing": 0.5 if series.landings is not None else timing,
        "sigma": "estimate",
    }


def _borrow_selectivity(
    source: Synthesis, number: int, by_number: dict[int, Series], largest: Series, draft: Draft
) -> None:
    series = by_number[number]
    options = source.control.selectivity[number]
    is_mirror = options.length_pattern in _MIRRORS
    mirrored = by_number.get(int(options.length_special)) if is_mirror else None
    sampled = mirrored is not None and mirrored.lengths is not None
    if mirrored and sampled and (series.landings is None or mirrored.landings is not None):
        series.like = mirrored.name
    elif series.landings is not None:
        series.like = largest.name
        text = f"{series.name} has no lengths, and takes the selectivity of {largest.name}."
        draft.approximated.append(text)
    elif series.index is not None and not (
        series.sees_spawners or (options.length_pattern == 0 and options.age_pattern in (0, 10))
    ):
        series.index = None
        draft.left_out.append(
            f"The index {series.name}, which has no lengths to show what it sees."
        )
