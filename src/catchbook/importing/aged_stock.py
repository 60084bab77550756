"""What every import to catch at age writes alike. Tables are years by ages, in thousands and kg."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.models.catch_at_age.settings.fleets import FISHERY, STOCK
from catchbook.settings.overrides import Tree
from catchbook.wording import spans

STEEPNESS_PRIOR = {"alpha": 4, "beta": 2}
UNKNOWN_CURVE = {"steepness": STEEPNESS_PRIOR, "r0_spread": 0.3}
STEEPEST = 0.99
# Enough to hold an age or a block that has no data, and too little to be felt where there are any.
HOLDING_CURVATURE = 0.002
BLOCK_STEP_SD = 2.0
_WEIGHTLESS = 1e-6
_RECENT_YEARS = 5


def table_file(name: str, table: pd.DataFrame, draft: Draft) -> str:
    return draft.file(name, table.rename_axis(index="year", columns=None).reset_index())


def tonnes(name: str, amounts: pd.Series, draft: Draft) -> Tree:
    return {"file": table_file(name, amounts.to_frame("catch"), draft), "unit": "t"}


def weights(name: str, table: pd.DataFrame, draft: Draft) -> Tree:
    """A weight that is zero or missing is filled in from that age's other years."""
    known = table.where(table > 0)
    if (gaps := known.isna() & known.notna().any()).any(axis=None):
        years = spans(table.index[gaps.any(axis=1)])
        draft.approximated.append(f"Missing {name} weights in {years} are interpolated.")
    filled = known.interpolate(limit_direction="both").ffill(axis=1).fillna(_WEIGHTLESS)
    return {"file": table_file(f"{name}-weights", filled, draft), "unit": "kg"}


def aged(name: str, fish: pd.DataFrame, sizes: pd.Series | None, draft: Draft) -> Tree | None:
    """The years that have fish, and a sample size if there are any."""
    table = fish.clip(lower=0).fillna(0)
    table = table[table.any(axis=1)]
    if sizes is not None:
        table = table.assign(**{"sample size": sizes})
        table = table[table["sample size"] > 0]
    return {"file": table_file(f"{name}-ages", table, draft)} if len(table) else None


def unique_names(names: Iterable[str]) -> list[str]:
    taken = [FISHERY, STOCK]
    for number, stated in enumerate(names, start=1):
        name = stated[:100] or "unnamed"
        while name in taken:
            name += f" {number}"
        taken.append(name)
    return taken[2:]


def beta_prior(mean: float, sd: float, lowest: float = 0.2, highest: float = 1) -> Tree:
    share = np.clip((mean - lowest) / (highest - lowest), 0.01, 0.99)
    total = share * (1 - share) / (sd / (highest - lowest)) ** 2 - 1
    shapes = {"alpha": max(total * share, 1.0), "beta": max(total * (1 - share), 1.0)}
    return shapes | {"range": [lowest, highest]}


def set_biology(
    draft: Draft, weight: pd.DataFrame, mortality: pd.DataFrame, maturity: pd.DataFrame
) -> None:
    """Those that never change are written as lists."""
    ages = weight.columns
    draft.set(
        "The units of this file and of the results. Biomass is numbers × weight: here, t.",
        units={"numbers": "thousands", "weight": "kg"},
    )
    draft.set("The last age is a plus group.", ages={"first": int(ages[0]), "last": int(ages[-1])})
    draft.set("The stock's weights, at spawning.", weight_at_age=weights("stock", weight, draft))
    if np.ptp(mortality, axis=0).any():
        draft.set(natural_mortality={"file": table_file("natural-mortality", mortality, draft)})
    else:
        row = mortality.iloc[0].to_numpy(float)
        draft.set(natural_mortality=row if np.ptp(row) else row[0])
    maturity = maturity * (ages > 0)
    if np.ptp(maturity, axis=0).max() > 1e-9:
        draft.set(maturity_by_year={"file": table_file("maturity", maturity, draft)})
    else:
        draft.set(maturity=maturity.iloc[0].to_numpy(float))
    draft.set(
        "SB₀, the reference points and projections use the biology of this many last years.",
        reference_points={"weight_years": _RECENT_YEARS},
    )
    draft.approximated.append(
        f"SB₀ and the reference points use the last {_RECENT_YEARS} years' weights, maturity and M."
    )


def set_fleets(
    draft: Draft, fleets: Mapping[str, Tree], main: str, indices: Tree, at: Path
) -> None:
    """The main fleet becomes the fishery, also where another gear names it."""
    if not indices:
        raise InputError(at, "indices", "no index of abundance can be fitted, and one is needed")
    for gear in (*fleets.values(), *indices.values()):
        if gear.get("selectivity") == main:
            gear["selectivity"] = FISHERY
    others = {name: fleet for name, fleet in fleets.items() if name != main}
    draft.set(f"The main fleet, {main}." if others else "The main fleet.", fishery=fleets[main])
    draft.set("The other fleets.", fleets=others or None)
    draft.set("Relative indices of abundance.", indices=indices)


def set_absolute_status(draft: Draft) -> None:
    draft.set(
        "The files hold no reference points, so no status is stated. For the advice rule, add the "
        "agreed ones here: `blim`, `bpa` and `msy_btrigger` in t, and `fmsy` and `fpa` as Fbar.",
        status={"basis": "absolute"},
    )


def set_references(draft: Draft, results: Mapping[str, pd.DataFrame]) -> None:
    kept: dict[str, pd.DataFrame] = {}
    for label, table in results.items():
        ratios = (table.div(other).stack().dropna() for other in kept.values())
        if not any(len(ratio) and np.allclose(ratio, 1, rtol=1e-4) for ratio in ratios):
            kept[label] = table.where(table > 0).dropna(how="all")
    files = {
        n: {"file": table_file(f"results of {n}".replace(" ", "-"), table, draft)}
        for n, table in kept.items()
    }
    draft.set("Results from beside the inputs. No fit reads them.", references=files or None)
