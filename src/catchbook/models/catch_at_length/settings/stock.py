"""The catch-at-length model's settings. They take in every setting of Length-SRA's."""

from typing import ClassVar, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.model_parts.lengths.settings import (
    GENERIC_CORRELATION,
    GENERIC_SPREADS,
    Biology,
    Cleaning,
    LengthSraFit,
    LengthStock,
)
from catchbook.settings.analyses import Ensemble, Jitter, Posterior, Profiles, SelfTest
from catchbook.settings.fields import Name, Positive, Whole
from catchbook.settings.overrides import Tree, merged
from catchbook.settings.population.life_history import check_at_age
from catchbook.settings.references import Spawners
from catchbook.settings.section import Idle
from catchbook.settings.stock import TargetedFit
from catchbook.wording import listed

from .biology import Fecundity, LifeHistorySpreads, Males, SpreadGrowth
from .fleets import Fleet, Selectivity, Survey, SurveyAssumptions, SurveyData

ARCHIVE_FLEET = "fishery"
MOST_SELECTIVITY_YEARS = 10
# A fit here costs tens of Length-SRA's, so the analyses that repeat it are smaller by default.
_DEFAULTS: Tree = {
    "fit": {"starts": 1},
    "jitter": {"starts": 8},
    "profiles": {"points": 7},
    "self_test": {"replicates": 12},
    "ensemble": {"members": 16},
    "posterior": {"chains": 4, "warmup": 200, "draws": 600, "max_tree_depth": 6}
    | {"target_acceptance": 0.85},
}


class Assumptions(Biology):
    """What a fit depends on, besides the cleaned data."""

    growth: SpreadGrowth
    """Length at age: the centre of its prior. With `males`, that of the females."""
    males: Males | None = None
    """How males differ. The model then has two sexes, and only females count as spawners."""
    fecundity: Fecundity | None = None
    """Count spawning output in eggs, not in weight."""
    mortality_factors: dict[Whole, Positive] = {}
    """Factors on M in particular years: `{2014: 1.7, 2015: 1.7}`."""
    life_history_sd: LifeHistorySpreads = LifeHistorySpreads()
    """How far growth and M may move from the values given."""
    selectivity: dict[Name, Selectivity] = {}
    """Limits on selectivity, by the name of a fleet or a survey with lengths."""
    indices: dict[Name, SurveyAssumptions] = {}  # type: ignore[assignment]
    fit: TargetedFit = TargetedFit(**_DEFAULTS["fit"])

    @model_validator(mode="after")
    def _sexes_are_complete(self) -> Self:
        if self.fecundity and (self.spawning_output or self.spawning_measure != "biomass"):
            cause = "this goes with `maturity`, and replaces `spawning_measure`"
            raise SettingError("fecundity", cause)
        if self.males:
            check_at_age({("males", "natural_mortality"): self.males.natural_mortality}, self.ages)
            if self.weight_at_age and (self.males.growth or self.males.length_weight):
                cause = "one list cannot weigh both sexes; remove it, and give `length_weight`"
                raise SettingError("weight_at_age", cause)
            if self.males.growth and self.males.growth.t0 >= self.ages.first:
                cause = f"this should be below the first age, {self.ages.first}"
                raise SettingError("males.growth.t0", cause)
        return self


class OwnCleaning(Cleaning):
    catch: dict[Name, Fleet] = {}  # type: ignore[assignment]
    indices: dict[Name, SurveyData] = {}  # type: ignore[assignment]


class CatchAtLengthStock(Assumptions, LengthStock):
    HAS_FBAR: ClassVar[bool] = True

    catch: dict[Name, Fleet] = {}  # type: ignore[assignment]
    """Each fleet's lengths, landings and discards. Each has a selectivity of its own."""
    indices: dict[Name, Survey] = {}  # type: ignore[assignment]
    """Indices of abundance, by name. They may run one year beyond the catch."""
    fit: LengthSraFit = LengthSraFit(**_DEFAULTS["fit"])
    """How the model is fitted."""
    jitter: Jitter = Jitter(**_DEFAULTS["jitter"])
    """Refits from scattered starts."""
    profiles: Profiles = Profiles(**_DEFAULTS["profiles"])
    """Likelihood profiles, by component."""
    self_test: SelfTest = SelfTest(**_DEFAULTS["self_test"])
    """Refits to data simulated from the fit."""
    posterior: Posterior = Posterior(**_DEFAULTS["posterior"])
    """Posterior sampling with NUTS."""
    ensemble: Ensemble = Ensemble(**_DEFAULTS["ensemble"])
    """Refits with life history held at values drawn from its priors."""

    @model_validator(mode="before")
    @classmethod
    def _own_defaults(cls, given: object) -> object:
        """A group that is partly given keeps this model's defaults for the rest."""
        if not isinstance(given, dict):
            return given
        groups: Tree = {n: {} if given.get(n) is True else given.get(n) for n in _DEFAULTS}
        return given | {
            name: merged(_DEFAULTS[name], group)
            for name, group in groups.items()
            if isinstance(group, dict)
        }

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        fleets = [name for name, fleet in self.catch.items() if fleet.file]
        if self.catch and not fleets:
            raise SettingError("catch", "at least one fleet needs a `file` of lengths")
        for name, fleet in self.catch.items():
            if fleet.selectivity_of not in (None, *fleets):
                cause = f"this should be a fleet with lengths: {listed(fleets)}"
                raise SettingError(("catch", name, "selectivity_of"), cause)
        if self.males and self.cross_check.enabled:
            raise SettingError("cross_check", "the catch curve has only one sex")
        if self.males and self.growth_by_year:
            raise SettingError("growth_by_year", "this table cannot describe two sexes")
        if self.projections.selectivity_years > MOST_SELECTIVITY_YEARS:
            cause = f"this should be at most {MOST_SELECTIVITY_YEARS}"
            raise SettingError("projections.selectivity_years", cause)
        return self

    @property
    def has_landings(self) -> bool:
        """Landings are never used to raise lengths here."""
        return False

    @property
    def estimates_life_history(self) -> bool:
        spreads = self.for_fitting().life_history_sd
        return bool(spreads.linf or spreads.k or spreads.natural_mortality)

    @property
    def spawners(self) -> Spawners:
        counted = Spawners(measure="eggs") if self.fecundity else super().spawners
        return counted._replace(share=0.5 if self.males else 1)

    def idle(self) -> Idle:
        yield from LengthStock.idle(self)
        for name in LengthSraFit.model_fields.keys() - TargetedFit.model_fields.keys():
            yield f"fit.{name}", "it belongs to Length-SRA"

    def for_cleaning(self, base: Self) -> OwnCleaning:
        extra: Tree = {
            "catch": self.catch,
            "indices": {name: SurveyData.taken_from(index) for name, index in self.indices.items()},
        }
        if any(fleet.values == "numbers" and fleet.landings for fleet in self.catch.values()):
            extra |= {"length_weight": self.length_weight, "usual_growth": base.growth}
        shared = self.model_copy(update={"catch": {}})
        return OwnCleaning(**dict(LengthStock.for_cleaning(shared, base)) | extra)

    def for_length_key(self) -> None:  # type: ignore[override]
        """Growth is estimated, so there is no one P(l|a) to store."""

    def for_fitting(self) -> Assumptions:
        design = self.ensemble_design()
        spreads = GENERIC_SPREADS | {
            name: uncertain.log_sd for name, uncertain in design.inputs.items()
        }
        usual = {name.removeprefix("growth."): spreads[name] for name in GENERIC_SPREADS}
        pair = {"growth.linf", "growth.k"}
        stated = [value for *names, value in design.correlations if set(names) == pair]
        unstated = 0 if pair <= set(design.inputs) else GENERIC_CORRELATION
        usual["correlation"] = stated[0] if stated else unstated
        given = self.life_history_sd.model_dump(exclude_none=True)
        return Assumptions.taken_from(self).model_copy(
            update={"life_history_sd": LifeHistorySpreads(**usual | given)}
        )
