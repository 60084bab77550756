"""A Stock Synthesis stock as the catch-at-length model's settings and tables."""

import pandas as pd

from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.translator.length_stock import set_comparisons, set_frame
from catchbook.importing.synthesis.translator.life_history import LifeHistory, life_history
from catchbook.importing.synthesis.translator.series import Series, equilibrium_weight, series_of
from catchbook.settings.overrides import Tree


def from_synthesis(source: Synthesis, draft: Draft) -> None:
    fleets = series_of(source, draft)
    biology = life_history(source, draft)
    set_frame(source, biology, draft, equilibrium_weight(source.data))
    draft.set(
        "Life history. Growth and M are the centres of priors, whose sds `life_history_sd` sets.",
        **biology.sexes[0],
        **biology.spawning,
    )
    males = biology.sexes[1] if len(biology.sexes) == 2 else None
    draft.set("Only females count as spawners.", males=males)
    draft.set(
        "M in these years, over the usual.", mortality_factors=biology.mortality_factors or None
    )
    draft.set(
        "Each fleet's lengths and removals. A sample's counts add up to its stated size, which may "
        "be in trips or tows; its effective size is estimated, and cannot be more.",
        catch={
            series.name: _fleet(series, draft) for series in fleets if series.landings is not None
        },
    )
    indices = {
        series.name: _index(series, biology, draft) for series in fleets if series.index is not None
    }
    draft.set("Relative indices. `sigma` is an error added to the CVs.", indices=indices or None)
    draft.set(
        "No advice rests on the posterior, and it can take as long as all the rest. Remove this "
        "setting to have it in the documents.",
        posterior={"on_request": True},
    )
    set_comparisons(source, biology, draft)


def _lengths(name: str, table: pd.DataFrame | None, draft: Draft) -> Tree | None:
    if table is None:
        return None
    sexed = (table["sex"] != "U").any()
    file = draft.file(f"{name}-lengths", table if sexed else table.drop(columns="sex"))
    return {"file": file, "length_unit": "cm", "sex_column": "sex" if sexed else None}


def _yearly(name: str, amounts: pd.Series, unit: str, draft: Draft) -> Tree:
    table = pd.DataFrame({"year": amounts.index, "catch": amounts.to_numpy()})
    return {"file": draft.file(name, table), "unit": unit}


def _fleet(series: Series, draft: Draft) -> Tree:
    fleet = _lengths(series.name, series.lengths, draft) or {"selectivity_of": series.like}
    fleet["landings"] = _yearly(f"{series.name}-landings", series.landings, series.unit, draft)
    if series.discards is not None:
        fleet["discards"] = {
            **_yearly(f"{series.name}-discards", series.discards, series.discard_unit, draft),
            "mortality": series.discard_mortality,
            "lengths": _lengths(f"{series.name}-discard", series.discard_lengths, draft),
        }
    return fleet


def _index(series: Series, biology: LifeHistory, draft: Draft) -> Tree:
    index = {"file": draft.file(f"{series.name}-index", series.index), **series.index_settings}
    if series.sees_spawners:
        return index | {"vulnerability": biology.spawning.get("maturity")}
    if series.landings is not None or series.like:
        return index | {"selectivity_of": series.like or series.name}
    return index | {"lengths": _lengths(series.name, series.lengths, draft)}
