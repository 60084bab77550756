"""A Stock Synthesis stock by its ages. The sexes are pooled."""

import math

import numpy as np
import pandas as pd
from scipy.special import ndtr

from catchbook.errors import InputError
from catchbook.importing import aged_stock
from catchbook.importing.draft import Draft
from catchbook.importing.results_beside import tabled_results
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.translator.biology_at_age import AtAge, at_age
from catchbook.importing.synthesis.translator.catchability import note_varying
from catchbook.importing.synthesis.translator.life_history import official_series, stock_recruit
from catchbook.importing.synthesis.translator.selectivity_at_age import Selectivities
from catchbook.importing.synthesis.translator.series import Series, fleet_series
from catchbook.importing.synthesis.translator.targets import set_targets
from catchbook.settings.overrides import Tree
from catchbook.wording import spans

_AGES = 5  # as a likelihood component
_AGE_SIZES = 5  # as a kind of adjustment
_BETA = 2
_LOGNORMAL = 3
_NORMAL = 6


def from_synthesis(source: Synthesis, draft: Draft) -> None:
    biology = at_age(source, draft)
    by_number = fleet_series(source, draft)
    aged_stock.set_biology(draft, biology.weight, biology.mortality, biology.maturity)
    draft.set(
        "Spawning biomass is the run's own.",
        female_share=biology.female_share,
        spawning_timing=max(source.data.spawning_month - 1, 0) / 12,
    )
    _set_mortality_prior(source, draft)
    draft.set(recruitment=_recruitment(source, draft))
    samples = {n: rows for n in by_number if len(rows := _samples(source, n, by_number[n], draft))}
    _set_ageing_error(source, samples, draft)
    _set_fleets(source, by_number, samples, biology, draft)
    set_targets(source, draft)
    results = {}
    if (official := official_series(source, first_age=0, survival=1)) is not None:
        official["spawning_biomass"] *= biology.female_share if source.data.sexes == -1 else 1
        results["Stock Synthesis"] = official.set_index("year")
    aged_stock.set_references(draft, results or tabled_results(source.data.path.parent))
    draft.left_out.append("Lengths, sizes at age and environmental series, if there are any.")
    draft.approximated.append("The first year's numbers are estimated, not tied to R₀.")


def _set_fleets(
    source: Synthesis,
    by_number: dict[int, Series],
    samples: dict[int, pd.DataFrame],
    biology: AtAge,
    draft: Draft,
) -> None:
    """The largest fleet with ages is the main one. A fleet's catch rate becomes an index."""
    names = dict(
        zip(by_number, aged_stock.unique_names(s.name for s in by_number.values()), strict=True)
    )
    caught = {
        n: series.landings.sum() for n, series in by_number.items() if series.landings is not None
    }
    if not (aged := [number for number in caught if number in samples]):
        cause = "no fleet has both a catch and ages that are not conditional on length"
        raise InputError(source.data.path, "ages", cause)
    main = max(aged, key=caught.__getitem__)
    curves = Selectivities(source, names, set(samples), draft)
    fleets = {}
    indices = {}
    for number, series in by_number.items():
        name = names[number]
        gear = dict[str, object]()
        if number in samples:
            gear["compositions"] = _compositions(
                source, number, name, samples[number], curves, draft
            )
        if number in caught:
            fleets[name] = _removals(source, name, series, biology.of(number), draft) | gear
            fleets[name] |= curves.of_fleet(number, main)
            shared = fleets[name]["selectivity"]
            gear = {"selectivity": shared if isinstance(shared, str) else name}
            name = f"{name} index"
        elif series.index is not None:
            gear |= curves.of_survey(number, series.sees_spawners, biology)
        if series.index is not None and gear:
            note_varying(series.name, source.control, number, draft)
            indices[name] = _index(name, series, biology, number, draft) | gear
    aged_stock.set_fleets(draft, fleets, names[main], indices, source.data.path)


def _set_mortality_prior(source: Synthesis, draft: Draft) -> None:
    mortality = source.control.biology[0].get("M 0")
    if not (mortality and mortality.estimated):
        return
    kind, centre, sd = mortality.prior
    if kind not in (_LOGNORMAL, _NORMAL) or source.control.options.mortality:
        draft.approximated.append("M, which the run estimates, is fixed.")
        return
    median = math.exp(centre) if kind == _LOGNORMAL else centre
    draft.set(
        "M is estimated, under the run's prior.",
        natural_mortality=median,
        mortality_log_sd=sd if kind == _LOGNORMAL else sd / median,
    )


def _recruitment(source: Synthesis, draft: Draft) -> Tree:
    curve, shape, sigma = stock_recruit(source)
    parameter = source.control.steepness
    steepness = aged_stock.STEEPNESS_PRIOR
    if curve not in (3, 6):
        draft.caveats.append(f"Stock-recruit option {curve} became Beverton and Holt's curve.")
        draft.approximated.append(draft.caveats[-1])
    elif not parameter.estimated:
        return {"sigma": sigma, "steepness": min(shape, aged_stock.STEEPEST)}
    elif parameter.prior.kind in (_BETA, _NORMAL):
        lowest, highest = parameter.bounds
        steepness = aged_stock.beta_prior(
            parameter.prior.centre, parameter.prior.sd, max(lowest, 0.2), min(highest, 1)
        )
    else:
        draft.approximated.append("Steepness has a wide prior around 0.73.")
    return {"sigma": sigma, "steepness": steepness}


def _samples(source: Synthesis, number: int, series: Series, draft: Draft) -> pd.DataFrame:
    data = source.data
    rows = data.aged.rows
    rows = rows[(rows["fleet"] == number) & rows["year"].isin(data.years) & (rows["size"] > 0)]
    if not len(rows):
        return rows
    if (_AGES, number) in source.control.unfitted or (
        series.landings is None and series.index is None
    ):
        draft.left_out.append(f"The ages of {series.name}, which have no weight, catch or index.")
        return rows[:0]
    widest = max((rows["longest"] - rows["shortest"]).max(), data.edges.size / 2)
    whole = (rows["longest"] <= 0) | (rows["longest"] - rows["shortest"] >= 0.9 * widest)
    reasons = {"are conditional on length": ~whole, "are of discards": rows["partition"] == 1}
    if series.landings is not None:
        reasons["have no catch"] = rows["year"].map(series.landings) == 0
    for reason, dropped in reasons.items():
        if dropped.any():
            years = spans(rows["year"][dropped])
            draft.left_out.append(f"The ages of {series.name} in {years}, which {reason}.")
    return rows[~np.any(list(reasons.values()), axis=0)]


def _compositions(
    source: Synthesis,
    number: int,
    name: str,
    rows: pd.DataFrame,
    curves: Selectivities,
    draft: Draft,
) -> Tree | None:
    bins = source.data.aged.bins
    sexes = abs(source.data.sexes)
    if (np.diff(bins) != 1).any() or bins[0] % 1 or bins[-1] > source.data.oldest:
        raise InputError(source.data.path, "age bins", "only bins of one age each can be imported")
    fish = rows[list(range(sexes * bins.size))].to_numpy().reshape(len(rows), sexes, -1).copy()
    if sexes == 2:
        fish[rows["sex"] == 2, 0] = fish[rows["sex"] < 2, 1] = 0
    sizes = rows["size"] * source.control.adjustments.get((_AGE_SIZES, number), 1)
    sizes = curves.effective_sizes(number, sizes)
    pooled = pd.DataFrame(fish.sum(axis=1), rows.index, bins.astype(int))
    by_year = pooled.mul(sizes / pooled.sum(axis=1), axis=0).groupby(rows["year"]).sum()
    by_year = by_year.loc[:, by_year.any().idxmax() :]
    shares = by_year.div(by_year.sum(axis=1), axis=0)
    return aged_stock.aged(name, shares, by_year.sum(axis=1), draft)


def _set_ageing_error(source: Synthesis, samples: dict[int, pd.DataFrame], draft: Draft) -> None:
    codes = np.array([int(code) - 1 for rows in samples.values() for code in rows["error"] if code])
    if not codes.size:
        return
    ages = np.arange(source.data.oldest + 1)
    means, sds = source.data.aged.errors[codes].swapaxes(0, 1)
    if (sds < 0).any():
        draft.left_out.append("The ageing error, which the run estimates.")
        return
    means = np.where(means < 0, ages + 0.5, means)
    below = ndtr((ages[1:] - means[..., None]) / sds[..., None].clip(1e-6))
    matrix = np.diff(below, prepend=0, append=1).mean(axis=0).round(8)
    if matrix.diagonal().min() > 0.999:
        return
    file = draft.file("ageing-error", pd.DataFrame(matrix).rename_axis("age").reset_index())
    draft.set("The chance of each read age, for each true age.", ageing_error={"file": file})
    if (count := np.unique(codes).size) > 1:
        draft.approximated.append(f"The {count} ageing errors are averaged into one.")


def _removals(
    source: Synthesis, name: str, series: Series, weight: pd.DataFrame, draft: Draft
) -> Tree:
    if "thousands" in (series.unit, series.discard_unit):
        cause = "a catch in numbers can be imported only for a model of lengths"
        raise InputError(source.data.path, f"catch of {series.name}", cause)
    fleet = {"landings": aged_stock.tonnes(f"{name}-landings", series.landings, draft)}
    if series.discards is not None:
        fleet["discards"] = aged_stock.tonnes(f"{name}-discards", series.discards, draft)
        fleet["discards"]["mortality"] = series.discard_mortality
        draft.approximated.append(f"The discards of {name} have the ages of its landings.")
    return fleet | {"weight_at_age": aged_stock.weights(name, weight, draft)}


def _index(name: str, series: Series, biology: AtAge, number: int, draft: Draft) -> Tree:
    index: Tree = {"file": draft.file(f"{name}-index", series.index), **series.index_settings}
    if index["measures"] == "biomass" and not series.sees_spawners:
        index["weight_at_age"] = aged_stock.weights(name, biology.of(number), draft)
    return index
