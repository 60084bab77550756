"""The state-space model's settings, in the parts that cleaning and fitting each depend on."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from catchbook.errors import SettingError
from catchbook.settings.analyses import (
    Analysis,
    Ensemble,
    Jitter,
    Profiles,
    Projections,
    SelfTest,
    Uncertain,
)
from catchbook.settings.fields import Count, Name, Number, NumberUnit, Whole
from catchbook.settings.population.life_history import Ages, check_at_age
from catchbook.settings.references import Spawners
from catchbook.settings.section import Section
from catchbook.settings.status import AbsoluteStatus
from catchbook.settings.stock import Stock, TargetedFit
from catchbook.settings.tables import Mortality, MortalityTable, TableFile, Years
from catchbook.units import biomass_unit

from .fleets import (
    FISHERY,
    Fishery,
    FisheryAssumptions,
    FisheryData,
    Index,
    IndexAssumptions,
    IndexData,
    Shares,
    Weights,
)
from .processes import FishingProcess, NumbersProcess, Recruitment


class Units(Section):
    numbers: NumberUnit
    """The unit of numbers of fish in the results."""
    weight: Literal["g", "kg", "t"]
    """The unit of one fish's weight. Biomass is in numbers × weight."""

    @property
    def biomass(self) -> str:
        return biomass_unit(self.numbers, self.weight)


class MarginalFit(TargetedFit):
    starts: Annotated[Count, Field(le=1000)] = 1
    """How many starting points the optimiser tries; three times as many if they end far apart."""


class Frame(Section):
    units: Units
    """The units of the settings and results. Tables declare their own."""
    ages: Ages
    """The ages in the model."""
    plus_group: bool = True
    """Whether the last age holds all older fish too."""

    @property
    def age_range(self) -> range:
        return range(self.ages.first, self.ages.last + 1)

    @field_validator("indices", "fixed", mode="before", check_fields=False)
    @classmethod
    def _without_dropped(cls, named: Any) -> Any:
        if not isinstance(named, dict):
            return named or {}
        return {name: entry for name, entry in named.items() if entry is not None}


class Assumptions(Frame):
    """What a fit depends on, besides the cleaned data."""

    natural_mortality: Mortality
    """M per year: one number, one for each age, or a table by year and age."""
    f_ages: tuple[Whole, Whole]
    """The first and last age over which reported F is a mean: Fbar."""
    fishing_process: FishingProcess = FishingProcess()
    """How F at age moves from year to year."""
    numbers_process: NumbersProcess = NumbersProcess()
    """The process error in numbers at age."""
    recruitment: Recruitment = Recruitment()
    """The recruitment model."""
    fishery: FisheryAssumptions
    indices: dict[Name, IndexAssumptions] = {}
    fixed: dict[Name, Number] = {}
    """Parameters to hold at a value, by their names in the results: `{"n_sd:2-6": 0.01}`."""
    fit: MarginalFit = MarginalFit()
    """How the model is fitted."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        youngest, oldest = self.f_ages
        if not self.ages.first <= youngest <= oldest <= self.ages.last:
            cause = f"these should be two ages in order, from {self.ages.first} to {self.ages.last}"
            raise SettingError("f_ages", cause)
        if not self.indices:
            raise SettingError("indices", "the model needs at least one index of abundance")
        if FISHERY in self.indices:
            raise SettingError(("indices", FISHERY), "this name is taken; choose another")
        by_age: dict[tuple[str, ...], object] = {
            ("natural_mortality",): self.natural_mortality,
            ("numbers_process", "heavy_tails"): self.numbers_process.heavy_tails,
        }
        check_at_age(by_age, self.ages)
        return self


class DataSettings(Frame):
    """What cleaning depends on."""

    years: Years = Years()
    """The years of the assessment. Default: those of any observation."""
    weight_at_age: Weights
    """The stock's weight at spawning, as a list or a table by year and age."""
    maturity: Shares
    """The mature share of each age, as a list or a table by year and age."""
    spawning_timing: Shares = 0
    """The share of the year's M that comes before spawning."""
    fishing_before_spawning: Shares | None = None
    """The share of F that does, if it differs from that of M."""
    fishery: FisheryData
    indices: dict[Name, IndexData] = {}


class Cleaning(DataSettings):
    mortality_table: TableFile | None = None


# A fit with random effects costs several without, so these analyses have fewer by default.
class FewerStarts(Jitter):
    starts: Annotated[Count, Field(le=2000)] = 8
    """How many starts are scattered around the fit."""


class FewerPoints(Profiles):
    points: Annotated[Whole, Field(ge=3, le=101)] = 7
    """How many fixed values each profile has."""


class FewerReplicates(SelfTest):
    replicates: Annotated[Whole, Field(ge=2, le=2000)] = 20
    """How many data sets are simulated from the fit and refitted."""


class FewerMembers(Ensemble):
    members: Annotated[Whole, Field(ge=8, le=5000)] = 32
    """How many sets of life-history values are drawn and refitted."""


class StateProjections(Projections):
    selectivity_years: Count = 1
    """Above 1, selectivity is held at its mean over this many last years, and does not drift."""


class StateSpaceStock(Assumptions, DataSettings, Stock):
    APPLICABLE: ClassVar[tuple[str, ...]] = (
        "residuals",
        "leave_out",
        "jitter",
        "profiles",
        "hindcast",
        "self_test",
        "ensemble",
        "projections",
    )

    HAS_FBAR: ClassVar[bool] = True
    AVERAGES_BIOLOGY: ClassVar[bool] = True
    PEELS_START_AT_BASE: ClassVar[bool] = True

    fishery: Fishery
    """The catch at age."""
    indices: dict[Name, Index] = {}  # type: ignore[assignment]
    """Surveys and other series, by name. They may run beyond the catch. Null drops one."""
    status: AbsoluteStatus = AbsoluteStatus()
    """The stock's agreed reference points. Without them, no status is stated."""
    residuals: Analysis = Analysis()
    """One-step-ahead residuals, and process residuals."""
    leave_out: Analysis = Analysis()
    """Refits without each index in turn."""
    jitter: FewerStarts = FewerStarts()
    """Refits from scattered starts."""
    profiles: FewerPoints = FewerPoints()
    """A likelihood profile of the first index's catchability."""
    self_test: FewerReplicates = FewerReplicates()
    """Refits to data simulated from the fit."""
    ensemble: FewerMembers = FewerMembers()
    """Refits over uncertain M."""
    projections: StateProjections = StateProjections()
    """The forecast, and the table of catch scenarios."""

    @property
    def spawners(self) -> Spawners:
        return Spawners(1, "weight", self.units.biomass)

    def ensemble_design(self) -> Ensemble:
        inputs = self.ensemble.inputs or {"natural_mortality": Uncertain(log_sd=0.15)}
        return self.ensemble.model_copy(update={"inputs": inputs})

    def for_cleaning(self, base: Self) -> Cleaning:
        mortality = self.natural_mortality
        table = TableFile.taken_from(mortality) if isinstance(mortality, MortalityTable) else None
        return Cleaning.taken_from(self).model_copy(update={"mortality_table": table})

    def for_fitting(self) -> Assumptions:
        return Assumptions.taken_from(self)
