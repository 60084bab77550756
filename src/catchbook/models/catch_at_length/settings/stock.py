"""The catch-at-length model's settings. They take in every setting of Length-SRA's."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.model_parts.lengths.settings import (
    GENERIC_CORRELATION,
    GENERIC_SPREADS,
    Biology,
    Cleaning,
    LengthSraFit,
    LengthStock,
)
from catchbook.settings import limits
from catchbook.settings.analyses import Ensemble, Jitter, Posterior, Profiles, SelfTest
from catchbook.settings.fields import Fraction, Name, NonNegative, Positive, Whole
from catchbook.settings.overrides import Tree, merged
from catchbook.settings.population.life_history import (
    Ages,
    Estimated,
    MortalityOrMaxAge,
    Ogive,
    check_at_age,
)
from catchbook.settings.references import Spawners
from catchbook.settings.section import Idle
from catchbook.settings.stock import Stock, TargetedFit
from catchbook.settings.tables import WeightTable
from catchbook.wording import listed

from .biology import AgeingError, Fecundity, LifeHistorySpreads, Males, SpreadGrowth
from .fleets import Fleet, Selectivity, Survey, SurveyAssumptions, SurveyData

ARCHIVE_FLEET = "fishery"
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

    growth: SpreadGrowth | None = None  # type: ignore[assignment]
    """Length at age: the centre of its prior. With `males`, that of the females. A stock with
    weights at age needs none, unless it has lengths."""
    weight_by_year: WeightTable | None = None
    """A table of weight by year and age, for the stock, its catch and its surveys."""
    males: Males | None = None
    """How males differ. The model then has two sexes, and only females count as spawners."""
    fecundity: Fecundity | None = None
    """Count spawning output in eggs, not in weight."""
    mortality_factors: dict[Whole, Positive] = {}
    """Factors on M in particular years: `{2014: 1.7, 2015: 1.7}`."""
    life_history_sd: LifeHistorySpreads = LifeHistorySpreads()
    """How uncertain the given growth and M are."""
    life_history: Literal["held", "estimated"] | None = None
    """Whether the data may move growth and M. The intervals include their uncertainty either way.
    Default: held, unless the stock has ages."""
    lasting_misfit: Fraction = 0.3
    """The correlation between the errors of a gear's lengths in any two years. With 0 every year
    is independent evidence, the other defaults are those of a stock with ages, and the estimates
    are posterior means."""
    recruitment_autocorrelation: Annotated[NonNegative, Field(lt=1)] | None = None
    """That of the recruitment deviations in the fit. Default: 0.4, or 0 for a stock with ages."""
    selectivity: dict[Name, Selectivity] = {}
    """The form of selectivity, by the name of a fleet or a survey with samples."""
    ageing_error: AgeingError = AgeingError()
    """The error in every read age, which is normal. Default: none."""
    fishing: Literal["baranov", "pope"] = "baranov"
    """Whether fleets fish all year, or take their catch at mid-year."""
    equilibrium_catch: Positive | None = None
    """The weight landed each year before the first, in the unit of biomass. It sets
    `initial_exploitation`."""
    indices: dict[Name, SurveyAssumptions] = {}  # type: ignore[assignment]
    fit: TargetedFit = TargetedFit(**_DEFAULTS["fit"])

    @property
    def has_weights(self) -> bool:
        return super().has_weights or bool(self.weight_by_year)

    @property
    def earlier_exploitation(self) -> float | Estimated | None:
        is_implied = self.equilibrium_catch and self.initial_exploitation is None
        return Estimated() if is_implied else self.initial_exploitation

    @model_validator(mode="after")
    def _weights_and_ages_agree(self) -> Self:
        if self.weight_by_year and (self.weight_at_age or self.spawning_output):
            cause = "this goes with `maturity`, and replaces `weight_at_age`"
            raise SettingError("weight_by_year", cause)
        if self.equilibrium_catch and isinstance(self.initial_exploitation, float):
            cause = "a fixed `initial_exploitation` leaves this nothing to set; remove one of them"
            raise SettingError("equilibrium_catch", cause)
        error = self.ageing_error
        for name, values in {"sd": error.sd, "bias": error.bias}.items():
            if isinstance(values, list) and len(values) != self.ages.count:
                cause = f"there are {len(values)} values, but {self.ages.count} ages"
                raise SettingError(("ageing_error", name), cause)
        return self

    @model_validator(mode="after")
    def _sexes_are_complete(self) -> Self:
        if self.fecundity and (self.spawning_output or self.spawning_measure != "biomass"):
            cause = "this goes with `maturity`, and replaces `spawning_measure`"
            raise SettingError("fecundity", cause)
        if self.males:
            check_at_age({("males", "natural_mortality"): self.males.natural_mortality}, self.ages)
            for name in ("weight_at_age", "weight_by_year"):
                if getattr(self, name) and (self.males.growth or self.males.length_weight):
                    cause = "this cannot weigh both sexes; remove it, and give `length_weight`"
                    raise SettingError(name, cause)
            if self.males.growth and self.males.growth.t0 >= self.ages.first:
                cause = f"this should be below the first age, {self.ages.first}"
                raise SettingError("males.growth.t0", cause)
        return self


class OwnCleaning(Cleaning):
    catch: dict[Name, Fleet] = {}  # type: ignore[assignment]
    indices: dict[Name, SurveyData] = {}  # type: ignore[assignment]
    weight_by_year: WeightTable | None = None
    ages: Ages | None = None
    """Only where a table is by age."""


class CatchAtLengthStock(Assumptions, LengthStock):
    HAS_FBAR: ClassVar[bool] = True

    natural_mortality: MortalityOrMaxAge  # type: ignore[assignment]
    """M per year: one number, one for each age, or without an estimate, `{max_age: 35}`."""
    catch: dict[Name, Fleet] = {}  # type: ignore[assignment]
    """Each fleet's landings, discards, lengths and ages. Each has a selectivity of its own."""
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
        fleets = [name for name, fleet in self.catch.items() if fleet.is_sampled]
        if self.catch and not fleets:
            raise SettingError("catch", "at least one fleet needs a `file` of lengths, or `ages`")
        if not self.growth and (need := self._need_for_growth):
            raise SettingError("growth", f"this setting is required, because of {need}")
        for name, fleet in self.catch.items():
            if fleet.selectivity_of not in (None, *fleets):
                cause = f"this should be a fleet with lengths or ages: {listed(fleets)}"
                raise SettingError(("catch", name, "selectivity_of"), cause)
        if self.males and self.cross_check.enabled:
            raise SettingError("cross_check", "the catch curve has only one sex")
        if self.males and self.growth_by_year:
            raise SettingError("growth_by_year", "this table cannot describe two sexes")
        if self.projections.selectivity_years > limits.SELECTIVITY_YEARS:
            cause = f"this should be at most {limits.SELECTIVITY_YEARS}"
            raise SettingError("projections.selectivity_years", cause)
        return self

    @property
    def _need_for_growth(self) -> str | None:
        fleets = self.catch.values()
        surveys = self.indices.values()
        discards = [fleet.discards for fleet in fleets if fleet.discards]
        ogives = [self.maturity, *(survey.vulnerability for survey in surveys)]
        needs = {
            "the lengths": not self.catch
            or any(fleet.file for fleet in fleets)
            or any(survey.lengths for survey in surveys)
            or any(each.lengths for each in discards),
            "weights that follow from length": not (self.weight_at_age or self.weight_by_year),
            "an ogive of length": any(isinstance(o, Ogive) and o.length50 for o in ogives),
            "`retention`": any(each.retention for each in discards),
            "selectivity by length": any(each.by == "length" for each in self.selectivity.values()),
            "`fecundity`": self.fecundity,
            "`growth_by_year`": self.growth_by_year,
            "`males.growth`": self.males and self.males.growth,
            "`cross_check`": self.cross_check.enabled,
        }
        return next(filter(needs.get, needs), None)

    @property
    def misspecification(self) -> tuple[str, Tree]:
        return self.MISSPECIFICATION if self.growth else Stock.MISSPECIFICATION

    def ensemble_design(self) -> Ensemble:
        design = super().ensemble_design()
        if self.growth or self.ensemble.inputs:
            return design
        inputs = {"natural_mortality": design.inputs["natural_mortality"]}
        return design.model_copy(update={"inputs": inputs, "correlations": []})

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
        gears: list[Fleet | Survey] = [*self.catch.values(), *self.indices.values()]
        if self.weight_by_year or any(gear.ages for gear in gears):
            extra |= {"ages": self.ages, "weight_by_year": self.weight_by_year}
        if any(fleet.values == "numbers" and fleet.landings for fleet in self.catch.values()):
            extra |= {"length_weight": self.length_weight, "usual_growth": base.growth}
        shared = self.model_copy(update={"catch": {}})
        return OwnCleaning(**dict(LengthStock.for_cleaning(shared, base)) | extra)

    def for_length_key(self) -> None:  # type: ignore[override]
        """Growth is estimated, so there is no one P(l|a) to store."""

    def for_fitting(self) -> Assumptions:
        design = self.ensemble_design()
        spreads = self.generic_spreads | {
            name: uncertain.log_sd for name, uncertain in design.inputs.items()
        }
        usual = {name.removeprefix("growth."): spreads[name] for name in GENERIC_SPREADS}
        pair = {"growth.linf", "growth.k"}
        stated = [value for *names, value in design.correlations if set(names) == pair]
        unstated = 0 if pair <= set(design.inputs) else GENERIC_CORRELATION
        usual["correlation"] = stated[0] if stated else unstated
        given = self.life_history_sd.model_dump(exclude_none=True)
        if not self.growth:
            given |= dict.fromkeys(("linf", "k", "cv", "t0", "cv_young"), 0)
        return Assumptions.taken_from(self.with_m_as_a_number).model_copy(
            update={"life_history_sd": LifeHistorySpreads(**usual | given)}
        )
