"""The catch-at-age model's settings, in the parts that cleaning and fitting each depend on."""

from itertools import chain
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from catchbook.errors import SettingError
from catchbook.settings.analyses import Ensemble, Uncertain
from catchbook.settings.fields import (
    Count,
    Fraction,
    LengthUnit,
    Name,
    NonNegative,
    Positive,
    Whole,
)
from catchbook.settings.population.life_history import (
    Ages,
    LengthWeight,
    Ogive,
    ProportionAtAge,
    Units,
    check_at_age,
)
from catchbook.settings.population.recruitment import FreeRecruitment
from catchbook.settings.references import Spawners
from catchbook.settings.section import ByShape, FilePath, Section
from catchbook.settings.stock import Companion, Stock, TargetedFit
from catchbook.settings.tables import Mortality, MortalityTable, TableFile, WeightTable, Years

from ..originals.quirks import Quirks, RecruitmentQuirks, WeightModelQuirks
from .fleets import (
    FISHERY,
    STOCK,
    CompositionAssumptions,
    Fishery,
    FisheryAssumptions,
    FisheryData,
    Fleet,
    FleetAssumptions,
    Index,
    IndexAssumptions,
    IndexData,
    Selectivity,
    WeightAtAge,
)


class AgeUnits(Units):
    length: LengthUnit = "cm"
    """The unit of `length_weight` and of ogives at length."""


class Recruitment(FreeRecruitment):
    quirks: RecruitmentQuirks = RecruitmentQuirks()
    """Quirks of the original programs, for matching their results."""

    @property
    def steepness_curve(self) -> str:
        return "beverton-holt" if self.quirks.steepness_as_slope else self.curve


class Archive(Section):
    layout: Literal["iscam", "ebs-pollock"]
    """The program whose files these are."""
    dat: FilePath
    """Its data file, which also supplies life history."""
    ctl: FilePath | None = None
    """For `iscam`: the control file, which supplies priors, errors and selectivity."""
    covariance: FilePath | None = None
    """For `ebs-pollock`: the covariance of the bottom-trawl biomass."""
    selectivity_steps: FilePath | None = None
    """For `ebs-pollock`: the sd of each year's change in selectivity."""
    weights: FilePath | None = None
    """For `ebs-pollock`: the data of the weight model."""

    @model_validator(mode="after")
    def _own_files(self) -> Self:
        foreign = ("covariance", "selectivity_steps", "weights")
        for name in foreign if self.layout == "iscam" else ("ctl",):
            if getattr(self, name):
                raise SettingError(name, f"the {self.layout} layout has no such file")
        return self


class Weighings(Section):
    mean: WeightTable
    """Mean weight by year and age. Blank cells are skipped."""
    sd: WeightTable
    """The standard errors of those means."""


class WeightModelData(Section):
    series: dict[Name, Weighings] = {}
    """The data, by name. The first is the fishery's, which is forecast. Default: the archive's."""


class WeightModelAssumptions(Section):
    cohort_sd: Positive
    """The log-scale sd of a cohort's weight at the first age."""
    year_sd: Positive
    """The log-scale sd of a year's growth."""
    first_year: Whole | None = None
    """The year that starts on the mean curve. Default: early enough for every weighed cohort."""
    quirks: WeightModelQuirks = WeightModelQuirks()
    """Quirks of the original programs, for matching their results."""


class WeightModel(WeightModelAssumptions, WeightModelData):
    pass


class ReferencePoints(Section):
    selectivity_years: Count = 1
    """They use the fishery's mean selectivity over this many years."""
    selectivity_lag: Annotated[Whole, Field(ge=0)] = 0
    """Those years end this many before the last."""
    weight_years: Count | None = None
    """They, and SB₀, use the mean weights, maturity and M of this many last years. Default: all."""
    tier_1: bool = False
    """Also give the next two years' ABC and OFL by the North Pacific Tier 1 rule."""
    next_catch: NonNegative | None = None
    """Next year's catch, on which the second year's limits rest. Default: its ABC."""


class AgeFit(TargetedFit):
    starts: Annotated[Count, Field(le=1000)] = 2
    """How many starting points the optimiser tries; three times as many if they end far apart."""


class Frame(Section):
    units: AgeUnits
    """The units of the settings and results. Tables declare their own; an archive is in these."""
    ages: Ages
    """The ages in the model."""

    def path_of(self, fleet: str, *rest: str) -> tuple[str, ...]:
        """Where a fleet's or an index's setting stands."""
        group = "fleets" if fleet in getattr(self, "fleets", ()) else "indices"
        return (FISHERY, *rest) if fleet == FISHERY else (group, fleet, *rest)

    @field_validator("indices", "fleets", mode="before", check_fields=False)
    @classmethod
    def _without_dropped(cls, indices: Any) -> Any:
        if not isinstance(indices, dict):
            return indices or {}
        return {name: index for name, index in indices.items() if index is not None}


class Assumptions(Frame):
    """What a fit depends on, besides the cleaned data."""

    natural_mortality: Mortality
    """M per year: one number, one for each age, or a table by year and age."""
    mortality_log_sd: NonNegative = 0
    """Above 0, a factor on M is estimated, under a lognormal prior with this sd."""
    maturity: ProportionAtAge | None = None
    """The mature share of each age, as a list or an ogive."""
    maturity_by_year: TableFile | None = None
    """In place of `maturity`: a table by year and age."""
    female_share: Annotated[Fraction, Field(gt=0)] = 1
    """The share of mature fish that spawning biomass counts: 0.5 for females alone."""
    spawning_timing: Fraction = 0
    """The share of the year's mortality, natural and fishing, that comes before spawning."""
    fishing_before_spawning: Fraction | None = None
    """The share of F that does, if it differs from that of M."""
    f_ages: tuple[Whole, Whole] | None = None
    """The first and last age over which reported F is a mean: Fbar. Default: all."""
    length_weight: LengthWeight | None = None
    """Gives length from weight at age, for ogives and splines at length."""
    recruitment: Recruitment
    """Recruitment, and the first year's numbers."""
    fishery: FisheryAssumptions
    fleets: dict[Name, FleetAssumptions] = {}
    indices: dict[Name, IndexAssumptions] = {}
    weight_model: WeightModelAssumptions | None = None
    reference_points: ReferencePoints = ReferencePoints()
    """What the reference points assume."""
    fit: AgeFit = AgeFit()
    """How the model is fitted."""
    quirks: Quirks = Quirks()
    """Quirks of the original programs, for matching their results."""

    @property
    def selectivities(self) -> dict[str, Selectivity]:
        """Those that fleets have of their own, the fishery's first."""
        by_gear = {name: gear.selectivity for name, gear in self.gears.items()}
        return {
            name: selectivity
            for name, selectivity in by_gear.items()
            if isinstance(selectivity, Selectivity)
        }

    @property
    def fisheries(self) -> dict[str, FisheryAssumptions]:
        return {FISHERY: self.fishery, **self.fleets}

    @property
    def gears(self) -> dict[str, FisheryAssumptions | IndexAssumptions]:
        return {**self.fisheries, **self.indices}

    @property
    def compositions(self) -> dict[str, CompositionAssumptions]:
        return {name: gear.compositions for name, gear in self.gears.items() if gear.compositions}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.f_ages and self.f_ages[0] > self.f_ages[1]:
            raise SettingError("f_ages", "the first age cannot be above the last")
        if not self.indices:
            raise SettingError("indices", "the model needs at least one index of abundance")
        if (self.maturity is None) == (self.maturity_by_year is None):
            raise SettingError("maturity", "give exactly one of this and `maturity_by_year`")
        self._check_fleet_names()
        self._check_values_at_age()
        if prior := self.recruitment.variance_prior:
            index_settings = self.indices.get(prior.index)
            if index_settings is None or index_settings.sigma == 0:
                cause = "this should name an index that has a `sigma`"
                raise SettingError("recruitment.variance_prior.index", cause)
        return self

    def _check_fleet_names(self) -> None:
        for name in chain(self.fleets, self.indices):
            shared = self.gears[name].selectivity
            if name in (FISHERY, STOCK) or (name in self.fleets and name in self.indices):
                group = "indices" if name in self.indices else "fleets"
                raise SettingError((group, name), "this name is taken; choose another")
            if isinstance(shared, str) and shared not in self.selectivities:
                cause = f"the fleets that have one to share are {', '.join(self.selectivities)}"
                raise SettingError(self.path_of(name, "selectivity"), cause)

    def _check_values_at_age(self) -> None:
        shares: dict[tuple[str, ...], object] = {("maturity",): self.maturity}
        for name, index in self.indices.items():
            shares["indices", name, "vulnerability"] = index.vulnerability
        check_at_age({**shares, ("natural_mortality",): self.natural_mortality}, self.ages)
        at_length = [curve.along == "length" for curve in self.selectivities.values()]
        at_length += [isinstance(share, Ogive) and share.age50 is None for share in shares.values()]
        if any(at_length) and not self.length_weight:
            raise SettingError("length_weight", "an ogive or a spline at length needs this")
        if self.ages.first == 0 and isinstance(self.maturity, list) and self.maturity[0]:
            raise SettingError("maturity", "age 0 is born that year, so its value should be 0")


class DataSettings(Frame):
    """What cleaning depends on."""

    archive: Archive | None = None
    """Data in a published program's layout. Tables given beside it replace its series."""
    years: Years = Years()
    """The years of the assessment."""
    weight_at_age: WeightAtAge | None = None
    """The stock's weight at spawning, as a list or a table by year and age."""
    ageing_error: (
        Annotated[TableFile | Literal["archive"], ByShape("a table, or `archive`")] | None
    ) = None
    """The chance of each read age (across) for each true age (down): a table, or `archive`."""
    fishery: FisheryData
    fleets: dict[Name, FisheryData] = {}
    indices: dict[Name, IndexData] = {}
    weight_model: WeightModelData | None = None


class Cleaning(DataSettings):
    mortality_table: TableFile | None = None
    maturity_by_year: TableFile | None = None


class CatchAtAgeStock(Assumptions, DataSettings, Stock):
    HAS_FBAR: ClassVar[bool] = True

    fishery: Fishery
    """The main fishery: its catch, ages and selectivity. Its landings set the years."""
    fleets: dict[Name, Fleet] = {}  # type: ignore[assignment]
    """More fleets that take fish, by name. Null drops one."""
    indices: dict[Name, Index] = {}  # type: ignore[assignment]
    """Indices of abundance, by name. They may run a year beyond the catch. Null drops one."""
    weight_model: WeightModel | None = None
    """A model of growth by cohort and year, which forecasts the weights of next year's catch."""
    compare_with: Name | None = None
    """Another stock in this project, whose biomass the document sets beside this one's."""

    @property
    def source_stock(self) -> Companion | None:
        selectivity = self.fishery.selectivity
        path = self.path_of(FISHERY, "selectivity", "stock")
        return (
            Companion(path, str(selectivity.stock), (selectivity.shape,))
            if selectivity.is_borrowed
            else None
        )

    @property
    def counterpart(self) -> Companion | None:
        name = self.compare_with
        return Companion(("compare_with",), name, ("length-sra", "catch-at-age")) if name else None

    @property
    def estimates_life_history(self) -> bool:
        return bool(self.mortality_log_sd)

    @property
    def spawners(self) -> Spawners:
        return Spawners(self.female_share, "weight", self.units.biomass)

    def ensemble_design(self) -> Ensemble:
        inputs = self.ensemble.inputs or {"natural_mortality": Uncertain(log_sd=0.15)}
        return self.ensemble.model_copy(update={"inputs": inputs})

    def for_cleaning(self, base: Self) -> Cleaning:
        mortality = self.natural_mortality
        table = TableFile.taken_from(mortality) if isinstance(mortality, MortalityTable) else None
        return Cleaning.taken_from(self).model_copy(update={"mortality_table": table})

    def for_fitting(self) -> Assumptions:
        return Assumptions.taken_from(self)
