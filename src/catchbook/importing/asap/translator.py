"""An ASAP3 stock, with its fleets, blocks and weights on the data."""

import numpy as np
import pandas as pd
from scipy.special import expit

from catchbook.errors import InputError
from catchbook.importing import aged_stock
from catchbook.importing.asap.reader import (
    BY_AGE,
    DOUBLE_LOGISTIC,
    LOGISTIC,
    Asap,
    Block,
    Fleet,
    Index,
)
from catchbook.importing.draft import Draft
from catchbook.importing.results_beside import asap_results, tabled_results
from catchbook.settings.overrides import Tree
from catchbook.wording import listed, spans

_CEILING = 10_000  # ASAP bounds selectivity at 1
_CONVEXITY = 100
_SMALLEST_SIGMA = 0.005
_WIDEST_SIGMA_R = 3.0
_RISE = ("the age at 50% selection", "the slope of selection")
_CURVE_PARAMETERS = {
    LOGISTIC: (slice(-6, -4), _RISE),
    DOUBLE_LOGISTIC: (slice(-4, None), (*_RISE, "the age at 50% decline", "the slope of decline")),
}


def from_asap(source: Asap, draft: Draft) -> None:
    stock = _Stock(source, draft)
    weight = stock.table(source.spawning_weights)
    maturity = stock.table(source.maturity)
    if source.maturity_is_fecundity:
        weight = weight.clip(lower=maturity)
        maturity = (maturity / weight).fillna(0)
        draft.approximated.append("Spawning biomass is the file's fecundity, in its own unit.")
    aged_stock.set_biology(draft, weight, stock.table(source.mortality), maturity)
    draft.set(spawning_timing=source.spawning_timing)
    draft.set("Reported F is the mean over these ages.", f_ages=list(source.f_ages))
    draft.set("σR is the file's CV, over the root of its weight.", recruitment=stock.recruitment())
    fleets, main = stock.fleets()
    aged_stock.set_fleets(draft, fleets, main, stock.indices(fleets), source.path)
    aged_stock.set_absolute_status(draft)
    asap_series = asap_results(source.path, source.years)
    results = {} if asap_series is None else {"ASAP": asap_series}
    aged_stock.set_references(draft, results | tabled_results(source.path.parent, draft.left_out))
    draft.approximated.append(
        "The file states no units: the catch is taken as t, and weights as kg."
    )
    if source.f_is_weighted:
        draft.approximated.append("Reported F is a plain mean over its ages, not a weighted one.")
    if source.catchability_varies:
        draft.caveats.append("Catchability, which drifts in the ASAP run, is constant here.")
        draft.approximated.append(draft.caveats[-1])
    if freed := source.fixed + stock.partly_fixed:
        draft.caveats.append(
            f"ASAP's run fixes {listed(freed)}. They are freed, and estimated here."
        )
        draft.approximated.append(draft.caveats[-1])
    if source.penalised:
        draft.left_out.append(f"The penalties on {listed(source.penalised)}.")
    draft.left_out.append("Starting values, projections, and any priors on selectivity.")


def _sigma(cv: np.ndarray, emphasis: float) -> np.ndarray:
    return np.asarray(np.sqrt(np.log1p(cv**2) / emphasis))


def _by_year(sigma: pd.Series) -> Tree:
    usual = float(sigma.mode().iloc[0])
    return {"sigma": usual, "sigma_by_year": sigma[sigma != usual].to_dict() or None}


def _curve(block: Block) -> np.ndarray:
    """At its starting values."""
    ages = np.arange(1, len(block.parameters) - 5)
    start = block.parameters[:, 0]
    if block.shape == BY_AGE:
        return start[: ages.size].clip(0, 1)
    middles = start[-6::2, None]
    scales = start[-5::2, None].clip(1e-6)
    single, rising, falling = expit((ages - middles) / scales)
    curve = single if block.shape == LOGISTIC else rising * (1 - falling)
    return np.asarray(curve / curve.max())


def _known(block: Block, ages: range) -> dict[int, float]:
    """The ages whose selectivity is not estimated."""
    phases = block.parameters[:, 1]
    curve = _curve(block)
    held = phases[: curve.size] <= 0
    if block.shape in _CURVE_PARAMETERS:
        rows, _ = _CURVE_PARAMETERS[block.shape]
        held = np.full(curve.size, (phases[rows] <= 0).all())
    return {
        age: float(curve[age - 1] * (age in ages))
        for age in range(1, curve.size + 1)
        if held[age - 1] or age not in ages
    }


def _partly_fixed(block: Block) -> list[str]:
    """A curve can be held only whole."""
    if block.shape == BY_AGE:
        return []
    rows, names = _CURVE_PARAMETERS.get(block.shape, (slice(0), ()))
    is_fixed = block.parameters[rows, 1] <= 0
    return [] if is_fixed.all() else [n for n, fixed in zip(names, is_fixed, strict=True) if fixed]


class _Stock:
    def __init__(self, source: Asap, draft: Draft) -> None:
        self.source = source
        self.draft = draft
        self.ages = range(1, source.mortality.shape[1] + 1)
        self.partly_fixed: list[str] = []
        """The fixed parameters of curves whose other parameters are estimated."""
        self.names = aged_stock.unique_names(
            [fleet.name for fleet in source.fleets] + [index.name for index in source.indices]
        )

    def table(self, values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, self.source.years, self.ages)

    def series(self, values: np.ndarray) -> pd.Series:
        return pd.Series(values, self.source.years)

    def recruitment(self) -> Tree:
        source = self.source
        notes = self.draft.approximated
        sigma: Tree = {"sigma": "estimate"}
        if source.recruitment_emphasis and source.recruitment_cv.all():
            sds = _sigma(source.recruitment_cv, source.recruitment_emphasis)
            sigma = _by_year(self.series(sds.clip(max=_WIDEST_SIGMA_R)))
        steepness: float | Tree = min(max(source.steepness, 0.21), aged_stock.STEEPEST)
        if source.steepness_cv is None:
            notes.append(
                "Steepness and R₀, which had no priors, have them: around 0.73 and the mean."
            )
            return sigma | aged_stock.UNKNOWN_CURVE
        if source.steepness_cv:
            steepness = aged_stock.beta_prior(
                source.steepness, source.steepness * source.steepness_cv
            )
        elif steepness != source.steepness:
            notes.append(f"Steepness is fixed at {steepness}, not at {source.steepness:g}.")
        return sigma | {"steepness": steepness}

    def selectivity(self, name: str, blocks: list[Block], years: list[int], ages: range) -> Tree:
        """`years` are those in which the blocks after the first begin."""
        known = [_known(block, ages) for block in blocks]
        for number, block in enumerate(blocks, start=1):
            whose = f"block {number} of {name}" if len(blocks) > 1 else name
            self.partly_fixed += [f"{what} in {whose}" for what in _partly_fixed(block)]
        shapes = {b.shape for b in blocks}
        changes = {"blocks": years, "step_sd": aged_stock.BLOCK_STEP_SD} if years else {}
        if shapes == {LOGISTIC} and not any(known):
            return {"shape": "logistic", **changes}
        if smooth := BY_AGE not in shapes:
            self.draft.approximated.append(
                f"The curves of {name} became values by age, with one peak."
            )
        elif len(shapes) > 1:
            self.draft.approximated.append(f"Every block of {name} has free values by age.")
        return {
            "shape": "coefficients",
            "fixed": known if any(known) else None,
            **changes,
            "penalties": {
                "curvature": aged_stock.HOLDING_CURVATURE,
                "convexity": _CONVEXITY if smooth else None,
                "ceiling": _CEILING if any(known) else None,
            },
        }

    def fleets(self) -> tuple[dict[str, Tree], str]:
        """Those that catch anything, and the name of the largest that has ages."""
        fleets = {}
        sizes = {}
        for name, fleet in zip(self.names, self.source.fleets, strict=False):
            size = fleet.landed[:, -1].clip(0).sum() + fleet.discarded[:, -1].clip(0).sum()
            if not size:
                self.draft.left_out.append(f"The fleet {name}, which catches nothing.")
                continue
            fleets[name] = self._fleet(name, fleet)
            if fleets[name]["compositions"]:
                sizes[name] = size
        if not sizes:
            raise InputError(self.source.path, "catch", "no fleet has ages with a sample size")
        main = max(sizes, key=sizes.__getitem__)
        for name in (name for name in fleets if name not in sizes):
            fleets[name]["selectivity"] = main
            self.draft.approximated.append(f"{name} has no ages, and the selectivity of {main}.")
        return fleets, main

    def _fleet(self, name: str, fleet: Fleet) -> Tree:
        draft = self.draft
        years = np.array(self.source.years)
        landed, discarded = (
            self.series(catch[:, -1].clip(0)) for catch in (fleet.landed, fleet.discarded)
        )
        if unknown := years[fleet.landed[:, -1] < 0].tolist():
            draft.caveats.append(
                f"The catch of {name} in {spans(unknown)} is missing, and taken as 0."
            )
            draft.approximated.append(draft.caveats[-1])
        fish = self.table(fleet.landed[:, :-1].clip(0))
        weight = self.table(fleet.weights)
        sizes = self.series(fleet.sample_sizes)
        if discarded.any():
            discarded_fish = self.table(fleet.discarded[:, :-1].clip(0))
            discard_weight = self.table(fleet.discard_weights)
            # Ages may be proportions, so each part is first raised to its own weight.
            fish = fish.mul(landed / (fish * weight).sum(axis=1), axis=0).fillna(0)
            discarded_fish = discarded_fish.mul(
                discarded / (discarded_fish * discard_weight).sum(axis=1), axis=0
            ).fillna(0)
            weight = (
                (fish * weight + discarded_fish * discard_weight) / (fish + discarded_fish)
            ).fillna(weight)
            fish = fish + discarded_fish
            sizes = sizes.clip(lower=fleet.discard_sample_sizes)
            draft.approximated.append(
                f"The discards of {name} are fitted as one with its landings."
            )
        fished = (landed + discarded > 0).to_numpy()
        sigma = self.series(_sigma(fleet.cv, fleet.emphasis or 1).clip(_SMALLEST_SIGMA))
        blocks = self.series(fleet.blocks)[fished]
        blocks = blocks[blocks.diff() != 0]
        if blocks.duplicated().any():
            draft.approximated.append(f"A block of {name} that returns is estimated afresh.")
        curves = [self.source.blocks[number] for number in blocks]
        return {
            "landings": aged_stock.tonnes(f"{name}-landings", landed, draft),
            "discards": aged_stock.tonnes(f"{name}-discards", discarded, draft)
            if discarded.any()
            else None,
            **_by_year(sigma[fished]),
            "weight_at_age": aged_stock.weights(name, weight, draft),
            "compositions": aged_stock.aged(name, fish.loc[fished, list(fleet.ages)], sizes, draft),
            "selectivity": self.selectivity(name, curves, blocks.index[1:].tolist(), fleet.ages),
        }

    def indices(self, fleets: dict[str, Tree]) -> Tree:
        indices = {}
        for name, index in zip(
            self.names[len(self.source.fleets) :], self.source.indices, strict=True
        ):
            if index.used and index.emphasis and index.ages and (index.rows[:, 1] > 0).sum() > 1:
                indices[name] = self._index(name, index, fleets)
            else:
                self.draft.left_out.append(f"The index {name}, which the run does not fit.")
        return indices

    def _index(self, name: str, index: Index, fleets: dict[str, Tree]) -> Tree:
        draft = self.draft
        rows = index.rows
        _, value, stated_cv, *_, sample_sizes = rows.T
        cv = np.sqrt(np.expm1(_sigma(stated_cv.clip(0, 100), index.emphasis) ** 2))
        values = pd.DataFrame({"index": value, "cv": cv}, self.source.years)
        settings: Tree = {
            "file": aged_stock.table_file(f"{name}-index", values[values["index"] > 0], draft),
            "measures": "biomass" if index.in_biomass else "numbers",
            "timing": 0.5 if index.month < 0 else float(np.clip((index.month - 1) / 12, 0, 1)),
        }
        if index.month < 0:
            draft.approximated.append(f"{name}, a mean over the year, is taken at its middle.")
        weight = self.table(index.weights)
        ages = None
        if index.in_biomass:
            settings["weight_at_age"] = aged_stock.weights(name, weight, draft)
        if index.uses_ages and len(index.ages) > 1:
            fish = self.table(rows[:, 3:-1]) / (
                weight.where(weight > 0) if index.ages_in_biomass else 1
            )
            ages = aged_stock.aged(name, fish[list(index.ages)], self.series(sample_sizes), draft)
        settings["compositions"] = ages
        seen = np.isin(self.ages, index.ages)
        if (
            index.fleet > 0
            and len(index.ages) > 1
            and (owner := self.names[index.fleet - 1]) in fleets
        ):
            if not seen.all():
                draft.approximated.append(f"{name} sees every age that {owner} does.")
            shared = fleets[owner]["selectivity"]
            return settings | {"selectivity": shared if isinstance(shared, str) else owner}
        if len(index.ages) == 1:
            return settings | {"vulnerability": 1.0 * seen}
        is_known = len(_known(index.block, index.ages)) == len(self.ages)
        if ages and not is_known:
            return settings | {"selectivity": self.selectivity(name, [index.block], [], index.ages)}
        if not is_known:
            draft.approximated.append(f"{name} has no ages, and keeps its starting selectivity.")
        return settings | {"vulnerability": _curve(index.block) * seen}
