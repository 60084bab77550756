"""A Stock Synthesis stock, cut down to what Length-SRA can express."""

import math

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.translator.length_stock import set_comparisons, set_frame
from catchbook.importing.synthesis.translator.life_history import life_history
from catchbook.importing.synthesis.translator.series import Series, series_of
from catchbook.population.growth import mean_length
from catchbook.settings.overrides import Tree

_MOST_BINS = 40


def from_synthesis(source: Synthesis, draft: Draft) -> None:
    by_name = {series.name: series for series in series_of(source, draft)}
    if not any(series.index is not None for series in by_name.values()):
        raise InputError(source.data.path, "indices", "Length-SRA needs an index, and none is left")
    biology = life_history(source, draft)
    set_frame(source, biology, draft)
    mean = _mean(biology.sexes)
    del mean["growth"]["cv_young"]
    spawning = {key: value for key, value in biology.spawning.items() if key != "fecundity"}
    draft.set("Life history, which the model takes as known.", **mean, **spawning)
    simplified = {
        "Growth, weight and M are the means of the two sexes', and both spawn.": biology.sexes[1:],
        "Spawning output is weight, not eggs.": "fecundity" in biology.spawning,
        "Length-SRA has one M for all years, so that is not used.": biology.mortality_factors,
        "Length at age has one CV, that of the oldest fish.": True,
        "A year without lengths borrows the nearest year's, and dead discards are added to the "
        "landings.": True,
    }
    draft.approximated += [text for text, holds in simplified.items() if holds]

    catch = {}
    for name, series in by_name.items():
        if series.landings is not None and series.lengths is not None:
            sharing = [other for other in by_name.values() if name in (other.name, other.like)]
            catch[name] = _fleet(series, sharing, mean["length_weight"], draft)
    draft.set("Each fleet's lengths are raised to its landings.", catch=catch)
    draft.set(
        "Fish that the growth curve cannot account for join the outer bins.",
        bins=_bins(source.data.edges, mean["growth"], biology.ages),
    )
    indices = {}
    for name, series in by_name.items():
        if series.index is not None:
            lengths = by_name[series.like or name].lengths
            seen = spawning.get("maturity") if series.sees_spawners else _ogive(lengths)
            file = draft.file(f"{name}-index", series.index)
            indices[name] = {"file": file, **series.index_settings, "vulnerability": seen}
    draft.set("Vulnerability follows the rising side of each index's lengths.", indices=indices)
    in_weight = "maturity" in spawning and "fecundity" not in biology.spawning
    set_comparisons(source, biology, draft, len(biology.sexes) if in_weight else None)


def _mean(sexes: list[Tree]) -> Tree:
    mean: Tree = {
        part: {key: np.mean([sex[part][key] for sex in sexes]) for key in sexes[0][part]}
        for part in ("growth", "length_weight")
    }
    mean["length_weight"]["a"] = np.exp(np.mean([np.log(s["length_weight"]["a"]) for s in sexes]))
    # The sexes' difference in size becomes spread around their mean.
    apart = np.std([sex["growth"]["linf"] for sex in sexes]) / mean["growth"]["linf"]
    mean["growth"]["cv"] = np.hypot(mean["growth"]["cv"], apart)
    return mean | {"natural_mortality": sum(sex["natural_mortality"] for sex in sexes) / len(sexes)}


def _bins(lower: np.ndarray, growth: Tree, ages: np.ndarray) -> Tree:
    young, old = mean_length(ages[[0, -1]], growth["linf"], growth["k"], growth["t0"])
    edges = np.append(lower, 2 * lower[-1] - lower[-2])
    first, last = np.searchsorted(edges, [young, old * (1 + 2 * growth["cv"])], "right")
    kept = edges[max(first - 1, 0) : last + 1]
    bins_joined = math.ceil(kept.size / _MOST_BINS)
    return {"edges": np.append(kept[:-1:bins_joined], kept[-1])}


def _fleet(series: Series, sharing: list[Series], relation: Tree, draft: Draft) -> Tree:
    assert series.lengths is not None
    table = series.lengths.groupby(["year", "lower", "upper"], as_index=False)["count"].sum()
    weights = relation["a"] * ((table["lower"] + table["upper"]) / 2) ** relation["b"]
    per_fish = {"t": 1, "thousands": np.average(weights, weights=table["count"])}
    removals = [
        other.landings * per_fish[other.unit] for other in sharing if other.landings is not None
    ]
    removals += [
        other.discards * other.discard_mortality * per_fish[other.discard_unit]
        for other in sharing
        if other.discards is not None
    ]
    if any("thousands" in (other.unit, other.discard_unit) for other in sharing):
        draft.approximated.append(f"Numbers caught by {series.name} have its samples' mean weight.")
    total = pd.concat(removals, axis=1).sum(axis=1)
    landings = pd.DataFrame({"year": total.index, "catch": total.to_numpy()})
    shares = table["count"] / table.groupby("year")["count"].transform("sum")
    return {
        "file": draft.file(
            f"{series.name}-lengths", table.drop(columns="count").assign(proportion=shares)
        ),
        "values": "proportions",
        "length_unit": "cm",
        "landings": {"file": draft.file(f"{series.name}-landings", landings), "unit": "t"},
        "unsampled_years": "nearest",
    }


def _ogive(lengths: pd.DataFrame | None) -> Tree | None:
    if lengths is None:
        return None
    pooled = lengths.groupby((lengths["lower"] + lengths["upper"]) / 2)["count"].sum()
    rising = (pooled.cummax() / pooled.max()).loc[: pooled.idxmax()]
    half, most = np.interp([0.5, 0.95], rising, rising.index)
    return {"length50": half, "length95": max(most, 1.01 * half)}
