"""A fleet's length records as numbers caught: converted, or raised to its landings."""

import numpy as np
import pandas as pd

from catchbook.data.lengths.fleet_tables import Fleet, Measures
from catchbook.data.lengths.plus_groups import plus_group_weight
from catchbook.data.tables.user_table import UserTable
from catchbook.errors import Fault, InputError
from catchbook.results.notices import Notice
from catchbook.units import NUMBER, conversion
from catchbook.wording import listed

_LANDINGS_TOLERANCE = 1.25
_HEAVY_PLUS_GROUP = 0.2  # of the catch's weight


def raising_groups(fleet: Fleet, rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame, pd.Series]]:
    """Each set of lengths, with its name and the landings that it stands for."""
    landings = fleet.landings
    sampled = set(rows["fleet"])
    landed = set(landings["fleet"])
    as_one = [(fleet.name, rows, landings.groupby("year")["weight"].sum())]
    if fleet.settings.values == "numbers" or (len(sampled) == 1 and len(landed) == 1):
        if "" not in sampled | landed and landed and sampled != landed:
            raise _fleet_mismatch(fleet, sampled, landed)
        return as_one
    if sampled == {""}:
        fleet.records.table.note(f"its lengths stand for the landings of {listed(sorted(landed))}")
        return as_one
    if sampled != landed:
        raise _fleet_mismatch(fleet, sampled, landed)
    return [
        (f"{fleet.name} ({name})", rows[rows["fleet"] == name], part.set_index("year")["weight"])
        for name, part in landings.groupby("fleet")
    ]


def _fleet_mismatch(fleet: Fleet, sampled: set[str], landed: set[str]) -> Fault:
    lengths = listed(sorted(sampled)) or "none"
    landings = listed(sorted(landed)) or "none"
    return fleet.records.table.heading_error(
        f"the fleets of the lengths ({lengths}) are not those of the landings ({landings}). Give "
        "both the same fleet column, choose rows with `where`, or pool the samples with `sum_over`"
    )


def numbers_caught(
    fleet: Fleet, name: str, rows: pd.DataFrame, landed: pd.Series, bins: int, measures: Measures
) -> np.ndarray:
    """The numbers caught (years, bins) that one set of lengths stands for, in the model's unit.

    Numbers are only converted. Samples and proportions are raised so that their weight equals
    `landed`, which is by year and in the biomass unit. A year with landings but no sample borrows
    the composition of other years.
    """
    settings = fleet.settings
    years = landed.index
    table = fleet.records.table
    position = (rows["year"] - years[0]).to_numpy()
    amounts = np.zeros((years.size, bins))
    np.add.at(amounts, (position, rows["bin"].to_numpy()), rows["amount"].to_numpy())
    totals = amounts.sum(axis=1)
    sampled = totals > 0
    landed = _with_closed_years(fleet, landed, sampled)
    check_kind_of_values(fleet, totals[sampled], years[sampled])
    raised = settings.values != "numbers"
    if (unknown := landed.isna() & (raised | ~years.isin(rows["year"]))).any():
        raise _missing_landings(fleet, name, years[unknown])
    to_model = 1.0 if raised else _to_model_numbers(fleet, measures)
    if settings.landings is None or measures.weight_at is None:
        return amounts * to_model

    weight_of_rows = rows["amount"] * _weights(table, rows, measures)
    weights = np.bincount(position, weight_of_rows, years.size)
    if raised:
        table.note(f"{settings.values} were raised to the landings by the length-weight relation")
        factor = np.divide(landed.to_numpy(), weights, out=np.zeros(years.size), where=sampled)
    else:
        _warn_of_disagreement(fleet, (weights * to_model / landed)[sampled].dropna())
        factor = np.full(years.size, to_model)
    numbers = amounts * factor[:, None]
    if (unsampled := ~sampled & (landed > 0).to_numpy()).any():
        donors = _donors(fleet, years, sampled, unsampled, name)
        shares = donors / np.where(sampled, totals, 1)
        raising = (landed[unsampled] / (shares @ weights)).to_numpy()
        numbers[unsampled] = shares @ amounts * raising[:, None]
    return numbers


def _to_model_numbers(fleet: Fleet, measures: Measures) -> float:
    unit = fleet.settings.unit
    factor = conversion(unit or "", measures.numbers)
    if factor != 1:
        fleet.records.table.note(f"numbers were converted from {unit} to {measures.numbers}")
    return factor


def _with_closed_years(fleet: Fleet, landed: pd.Series, sampled: np.ndarray) -> pd.Series:
    """The landings, with zero in the years when the fishery was closed."""
    years = landed.index
    closed = years.isin(fleet.settings.closed_years)
    if (contradicted := closed & (sampled | (landed > 0))).any():
        raise fleet.error(years[contradicted], "there is catch, but `closed_years` says none")
    return landed.mask(closed, 0.0)


def _missing_landings(fleet: Fleet, name: str, years: pd.Index) -> InputError:
    return InputError(
        fleet.total_table.sheet.path,
        f"year {listed(years)}",
        f"this is missing for {name}. Add it, list it in `closed_years` if nothing was caught, "
        "or shorten the assessment with `years`",
    )


def _weights(table: UserTable, rows: pd.DataFrame, measures: Measures) -> np.ndarray:
    """The weight of one fish of each record."""
    assert measures.weight_at is not None
    weights = measures.weight_at(rows["length"].to_numpy())
    plus = (rows["open_above"] & (rows["amount"] > 0)).to_numpy()
    if plus.any() and measures.growth:
        start = rows.loc[plus, "lower"].iloc[0]
        if mean := plus_group_weight(rows, *measures.growth, measures.weight_at):
            weights[plus] = mean
            table.note(f"fish over {start:g} were given their mean weight by the growth curve")
        share = weights[plus] @ rows["amount"][plus] / (weights @ rows["amount"])
        if share > _HEAVY_PLUS_GROUP:
            table.warn(
                f"the plus group over {start:g} holds {share:.0%} of the catch's weight, so the "
                "numbers caught rest on its inferred mean weight; unpool it if you can"
            )
    return weights


def check_kind_of_values(fleet: Fleet, totals: np.ndarray, years: pd.Index) -> None:
    def near(whole: float, tolerance: float) -> np.ndarray:
        return np.isclose(totals, whole, rtol=tolerance)

    kind = fleet.settings.values
    if kind == "proportions" and (off := ~(near(1, 0.03) | near(100, 0.03))).any():
        cause = f"proportions should sum to 1 or 100, not {totals[off][0]:.4g}"
        raise fleet.error(years[off], f"{cause}; if these are counts, set `values: samples`")
    if kind == "numbers" and totals.size > 2 and (near(1, 0.005).all() or near(100, 0.005).all()):
        cause = f"every year sums to {totals[0]:.0f}, so these look like proportions"
        raise fleet.error(years, f"{cause}; set `values: proportions` and give `landings`")


def compare_with_landings(
    fleet: Fleet, rows: pd.DataFrame, landed: pd.Series, measures: Measures
) -> None:
    """Hold a whole catch at length to its landings, which are in their table's unit."""
    assert fleet.settings.landings and fleet.settings.unit
    unit = fleet.settings.landings.unit
    numbers = rows["amount"] * conversion(fleet.settings.unit, measures.numbers)
    if unit in NUMBER:
        implied = numbers * conversion(measures.numbers, unit)
    elif measures.weight_at:
        middles = rows[["lower", "upper"]].mean(axis=1)
        weights = _weights(fleet.records.table, rows.assign(length=middles), measures)
        implied = numbers * weights * conversion(measures.biomass, unit)
    else:
        return
    by_year = implied.groupby(rows["year"]).sum()
    _warn_of_disagreement(fleet, (by_year[by_year > 0] / landed).dropna())


def _warn_of_disagreement(fleet: Fleet, ratio: pd.Series) -> None:
    off = ratio[(ratio > _LANDINGS_TOLERANCE) | (ratio < 1 / _LANDINGS_TOLERANCE)]
    if len(off):
        text = (
            f"The catch implied by the lengths of fleet {fleet.name} disagrees with its "
            f"landings in {listed(off.index)}: it is typically {off.median():.3g} times as much. "
            "Check the units of the numbers, the landings and the length-weight relation."
        )
        fleet.records.table.add(Notice("warning", text))


def _donors(
    fleet: Fleet, years: pd.Index, sampled: np.ndarray, unsampled: np.ndarray, whose: str
) -> np.ndarray:
    """Which years lend their length composition to each unsampled year (unsampled years, years)."""
    rule = fleet.settings.unsampled_years
    if rule is None or not sampled.any():
        raise fleet.error(
            years[unsampled],
            f"fleet {whose} has landings but no length samples. Set `unsampled_years` to borrow "
            "the `previous`, `nearest` or `mean` composition of sampled years",
        )
    lag = years[unsampled].to_numpy()[:, None] - years.to_numpy()
    distance = {
        "previous": np.where(lag > 0, lag, np.inf),
        "nearest": abs(lag),
        "mean": np.zeros_like(lag),
    }
    apart = np.where(sampled, distance[rule], np.inf)
    if (orphans := np.isinf(apart.min(axis=1))).any():
        cause = "no earlier year was sampled; set `unsampled_years` to `nearest` or `mean`"
        raise fleet.error(years[unsampled][orphans], cause)
    text = (
        f"Fleet {whose} has landings but no length samples in {listed(years[unsampled], 30)}. "
        f"The {rule} composition of sampled years was raised to those landings."
    )
    fleet.records.table.add(Notice("warning", text))
    return apart == apart.min(axis=1, keepdims=True)
