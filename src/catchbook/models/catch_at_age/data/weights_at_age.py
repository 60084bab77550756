"""Weight at age: of the stock, of each fleet, and as data for the weight model."""

import pandas as pd

from catchbook.data import age_tables
from catchbook.errors import SettingError
from catchbook.results.notices import Notice
from catchbook.settings.population.life_history import check_at_age
from catchbook.settings.tables import WeightTable
from catchbook.units import conversion
from catchbook.wording import listed

from ..settings.fleets import STOCK, WeightAtAge
from .reshaping import as_long, as_wide, stacked_by
from .sources import Sources


def weights(sources: Sources, indices: pd.DataFrame) -> pd.DataFrame:
    """The stock's weights, and those of each fleet that has its own, in every year."""
    given = {STOCK: sources.data.weight_at_age}
    given |= {name: fleet.weight_at_age for name, fleet in sources.fleets.items()}
    if given[STOCK] is None:
        sources.from_archive(sources.archive.weights.get(STOCK), ("weight_at_age",))
    tables = {}
    for name, setting in given.items():
        index = sources.data.indices.get(name)
        if setting or (name in sources.archive.weights and not (index and index.file)):
            index_rows = indices[(indices["index"] == name) & indices["year"].isin(sources.years)]
            needed = index_rows["year"] if index else sources.years
            tables[name] = as_long(_weight(sources, name, setting, list(needed)), "weight")
    return stacked_by("fleet", tables).assign(unit=sources.data.units.weight)


def _weight(
    sources: Sources, name: str, setting: WeightAtAge | None, needed: list[int]
) -> pd.DataFrame:
    """One table (years, ages). The `needed` years must be given, or be filled by `gaps`."""
    path = ("weight_at_age",) if name == STOCK else sources.data.path_of(name, "weight_at_age")
    if isinstance(setting, list):
        check_at_age({path: setting}, sources.data.ages)
        return pd.DataFrame([setting] * len(sources.years), sources.years, sources.ages)
    wide = _read_weights(sources, setting) if setting else as_wide(sources.archive.weights[name])
    if missing := [age for age in sources.ages if age not in wide.dropna(axis=1, how="all")]:
        raise SettingError(path, f"there is no weight for age {listed(missing)}")
    if wide.columns.max() > sources.ages[-1]:
        text = f"The {name} weight of age {sources.ages[-1]} stands for the whole plus group"
        sources.notices.append(Notice("warning", f"{text}: those of older ages were left out."))
    wide = wide[list(sources.ages)]
    gaps = wide.reindex(needed).isna().any(axis=1)
    filling = setting.gaps if setting else None
    if gaps.any():
        years = listed(gaps.index[gaps])
        if not filling:
            raise SettingError(path, f"weights are missing in {years}; add them, or set `gaps`")
        sources.note(f"Missing {name} weights in {years} were filled with the age's {filling}.")
    if filling == "mean":
        return wide.reindex(sources.years).fillna(wide.mean())
    return wide.apply(lambda age: age.dropna().reindex(sources.years, method="nearest"))


def _read_weights(sources: Sources, setting: WeightTable, are_errors: bool = False) -> pd.DataFrame:
    wide, read = age_tables.read_weights(sources.files[setting.file], setting, are_errors)
    sources.notices += read
    return wide * conversion(setting.unit, sources.data.units.weight)


def weighings(sources: Sources) -> pd.DataFrame | None:
    """The weight model's data: mean weights and their standard errors, by fleet, year and age."""
    if (model := sources.data.weight_model) is None:
        return None
    path = ("weight_model", "series")
    if model.series:
        pairs = {
            name: (
                _read_weights(sources, weighings.mean),
                _read_weights(sources, weighings.sd, are_errors=True),
            )
            for name, weighings in model.series.items()
        }
    else:
        archived = sources.from_archive(sources.archive.weighings, path).items()
        pairs = {name: (as_wide(mean), as_wide(sd)) for name, (mean, sd) in archived}
    tables = {}
    for name, (mean, sd) in pairs.items():
        table = as_long(mean, "weight").dropna().merge(as_long(sd, "sd"), how="left")
        table = table[table["age"].isin(sources.ages) & (table["year"] <= sources.years[-1])]
        if (lacking := table[table["sd"].isna()]).size:
            where = f"age {lacking['age'].iloc[0]} in {lacking['year'].iloc[0]}"
            raise SettingError((*path, name, "sd"), f"there is none for {where}")
        if table["age"].nunique() < 3:
            raise SettingError((*path, name), "a growth curve needs weights at three ages")
        tables[name] = table
    return stacked_by("fleet", tables).assign(unit=sources.data.units.weight)
