"""The settings of a stock with lengths, in the parts that each stage depends on."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from catchbook.errors import SettingError
from catchbook.model_parts.lengths.recruitment_settings import Recruitment
from catchbook.settings import limits
from catchbook.settings.analyses import Analysis, Ensemble, Uncertain
from catchbook.settings.fields import (
    Count,
    Fraction,
    LengthType,
    Name,
    NonNegative,
    OpenFraction,
    Positive,
    Whole,
)
from catchbook.settings.overrides import Tree
from catchbook.settings.population.indices import Index, IndexAssumptions, IndexData
from catchbook.settings.population.life_history import (
    MAX_AGE_LOG_SD,
    Ages,
    Estimated,
    FixedOrEstimated,
    FromMaxAge,
    Growth,
    LengthWeight,
    MortalityAtAge,
    MortalityOrMaxAge,
    ProportionAtAge,
    Units,
    check_at_age,
)
from catchbook.settings.references import Spawners
from catchbook.settings.section import FilePath, Idle, Section
from catchbook.settings.stock import ANALYSES, Stock, TargetedFit
from catchbook.settings.tables import Bins, CatchTable, TableFile, Years

GENERIC_SPREADS = {
    "growth.linf": 0.03,
    "growth.k": 0.1,
    "growth.cv": 0.1,
    "natural_mortality": 0.15,
}
GENERIC_CORRELATION = -0.7
Estimator = Literal["published", "draft-2017", "smoothed"]


class Archive(Section):
    dat: FilePath
    """A data file in the layout of the authors' program. It also supplies life history."""
    ctl: FilePath | None = None
    """Its control file, which supplies σR, bounds and priors."""
    first_year: Whole | None = None
    """The calendar year of the file's first year, if it counts years from 1."""
    fecundity: Literal["spawning-output", "maturity"] = "spawning-output"
    """What the file's fecundity vector holds."""


class Simulation(Section):
    seed: Whole = 1
    """The seed of the simulated data."""
    r0: Positive
    """The true unfished recruitment."""
    first_year: Whole = 1
    """The first year that is fished and observed."""
    unfished_years: Annotated[Whole, Field(ge=0, le=limits.YEARS)] = 20
    """Years of varying recruitment before it."""
    exploitation: Annotated[list[Fraction], Field(min_length=3, max_length=limits.YEARS)]
    """The exploitation rate of fully selected fish, for each observed year."""
    selectivity: Annotated[list[tuple[Positive, Positive, OpenFraction]], Field(min_length=1)]
    """Thompson's [b, d, g] (location, slope, doming) for equal blocks of years."""
    catch_error: NonNegative = 0.1
    """The standard deviation of multivariate logistic error on catch at length."""
    index_error: NonNegative = 0.2
    """The standard deviation of lognormal error on each index."""


class LengthSraFit(TargetedFit):
    estimator: Estimator = "published"
    """The objective: the paper's, its 2017 draft's, or ours with a likelihood for the lengths."""
    selectivity_variance: Positive = 4
    """σ_vul, which divides the penalty on changing selectivity in `draft-2017`."""
    catch_penalty: Positive = 0.01
    """The weight λ on catch that exceeds the fish present."""
    sigma_inflation: Positive = 2
    """The factor c on σR in the second stage of `published`."""


class CrossCheck(Analysis):
    years: Count = 3
    """How many last years with a catch are pooled."""
    shapes: Annotated[
        list[Literal["logistic", "normal", "flat-topped", "double-normal"]], Field(min_length=1)
    ] = ["logistic", "double-normal"]
    """The selectivity shapes to try."""
    sample_size: Positive = 1000
    """The effective number of fish in the pooled lengths."""


class KeySettings(Section):
    """What P(l|a) depends on."""

    units: Units
    """The units of the settings and results. Each data file declares its own."""
    ages: Ages
    """The ages in the model."""
    growth: Growth
    """Length at age."""

    @model_validator(mode="after")
    def _positive_length(self) -> Self:
        if self.growth and self.growth.t0 >= self.ages.first:
            cause = f"this should be below the first age, {self.ages.first}, or it has no length"
            raise SettingError("growth.t0", cause)
        return self


class Biology(KeySettings):
    """What every such model assumes."""

    natural_mortality: MortalityAtAge
    """M per year: one number, or one for each age."""
    length_weight: LengthWeight | None = None
    """The length-weight relation."""
    weight_at_age: list[Positive] | None = None
    """Weight for each age. Default: the weight at the mean length."""
    maturity: ProportionAtAge | None = None
    """The mature share of each age, as a list or an ogive."""
    spawning_output: list[NonNegative] | None = None
    """In place of `maturity`: mature weight for each age."""
    spawning_measure: Literal["biomass", "numbers"] = "biomass"
    """Whether maturity is multiplied by weight, or spawners are counted."""
    recruitment: Recruitment
    """The stock-recruit relation."""
    indices: dict[Name, IndexAssumptions] = {}
    """Indices of abundance, by name."""
    initial_exploitation: FixedOrEstimated | None = None
    """The share of the selected fish that was taken each year before the first. Default: none."""

    @property
    def has_weights(self) -> bool:
        return not (self.weight_at_age is None and self.length_weight is None)

    @model_validator(mode="after")
    def _complete_biology(self) -> Self:
        if not self.has_weights:
            raise SettingError("length_weight", "give this, or `weight_at_age`")
        if (self.maturity is None) == (self.spawning_output is None):
            raise SettingError("maturity", "give exactly one of this and `spawning_output`")
        spawning = "maturity" if self.spawning_output is None else "spawning_output"
        spawning_at_age = getattr(self, spawning)
        vectors: dict[tuple[str, ...], object] = {
            ("natural_mortality",): self.natural_mortality,
            ("weight_at_age",): self.weight_at_age,
            (spawning,): spawning_at_age,
        }
        for name, index in self.indices.items():
            vectors["indices", name, "vulnerability"] = index.vulnerability
        check_at_age(vectors, self.ages)
        if self.ages.first == 0 and isinstance(spawning_at_age, list) and spawning_at_age[0]:
            raise SettingError(spawning, "age 0 is born that year, so its value should be 0")
        rate = self.initial_exploitation
        shares = (rate.median, rate.lower, rate.upper) if isinstance(rate, Estimated) else [rate]
        if any(share and share >= 1 for share in shares):
            raise SettingError("initial_exploitation", "this is a share, so it should be below 1")
        return self


class DataSettings(Section):
    """What cleaning depends on."""

    units: Units
    """The units of the settings and results. Each data file declares its own."""
    archive: Archive | None = None
    """Data in the layout of the authors' program, in place of `catch`."""
    length_type: LengthType | None = None
    """How the lengths of the life history were measured. Tables of another type are converted."""
    catch: dict[Name, CatchTable] = {}
    """Catch-at-length tables, by fleet. The fleets are summed."""
    bins: Bins = Bins()
    """The model's length bins, in `units.length`. Default: those of the data."""
    years: Years = Years()
    """The years of the assessment."""
    growth_by_year: TableFile | None = None
    """A table of year and any of linf, k, t0 and cv, for years when growth differed."""
    simulation: Simulation | None = None
    """Simulate the data from these settings, in place of `catch`."""
    length_weight: LengthWeight | None = None
    indices: dict[Name, IndexData] = {}


class Cleaning(DataSettings):
    first_age: int | None = None
    """Only where yearly growth must be checked against it."""
    usual_growth: Growth | None = None
    """The base run's, only where a plus group may have to be weighed."""
    truth: Biology | None = None
    """The life history that simulated data are drawn from."""


_LARGER = {"linf": {"times": 1.1}}


class LengthStock(Biology, DataSettings, Stock):
    APPLICABLE: ClassVar[tuple[str, ...]] = ANALYSES
    MISSPECIFICATION: ClassVar[tuple[str, Tree]] = (
        "L∞ 10% larger",
        {"growth": _LARGER, "males": {"growth": _LARGER}},
    )

    natural_mortality: MortalityOrMaxAge  # type: ignore[assignment]
    """M per year: one number, one for each age, or without an estimate, `{max_age: 35}`."""
    indices: dict[Name, Index] = {}  # type: ignore[assignment]
    """Indices of abundance, by name."""

    cross_check: CrossCheck = CrossCheck(enabled=False)
    """The catch curve on the last years' lengths, as a second opinion. Off unless given."""

    @field_validator("indices", mode="before")
    @classmethod
    def _empty_heading(cls, indices: object) -> object:
        return indices or {}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(map(bool, (self.archive, self.catch, self.simulation))) != 1:
            raise SettingError("catch", "give exactly one of `catch`, `archive` and `simulation`")
        fileless = [name for name, index in self.indices.items() if index.file is None]
        indices_in_archive = 1 if self.archive else 0
        if not self.simulation and len(fileless) > indices_in_archive:
            raise SettingError(("indices", fileless[-1], "file"), "this setting is required")
        if self.simulation and not (self.bins.edges or None not in self._even_bins):
            raise SettingError("bins", "a simulation needs `edges`, or `width`, `start` and `end`")
        if self.has_landings and not self.length_weight:
            raise SettingError("length_weight", "this is needed to compare lengths with landings")
        return self

    @property
    def _even_bins(self) -> tuple[float | None, ...]:
        return self.bins.width, self.bins.start, self.bins.end

    @property
    def has_landings(self) -> bool:
        return any(fleet.landings for fleet in self.catch.values())

    @property
    def spawners(self) -> Spawners:
        if self.spawning_measure == "biomass":
            return Spawners(measure="weight", unit=self.units.biomass)
        return Spawners(measure="numbers", unit=self.units.numbers)

    @property
    def is_simulated(self) -> bool:
        return self.simulated or self.simulation is not None

    def idle(self) -> Idle:
        yield from Stock.idle(self)
        if self.simulation:
            yield "years", "the simulation sets the years"

    @property
    def with_m_as_a_number(self) -> Self:
        if isinstance(self.natural_mortality, FromMaxAge):
            return self.model_copy(update={"natural_mortality": self.natural_mortality.median})
        return self

    @property
    def generic_spreads(self) -> dict[str, float]:
        if isinstance(self.natural_mortality, FromMaxAge):
            return GENERIC_SPREADS | {"natural_mortality": MAX_AGE_LOG_SD}
        return GENERIC_SPREADS

    def ensemble_design(self) -> Ensemble:
        if self.ensemble.inputs:
            return self.ensemble
        generic = {
            "inputs": {name: Uncertain(log_sd=sd) for name, sd in self.generic_spreads.items()},
            "correlations": [("growth.linf", "growth.k", GENERIC_CORRELATION)],
        }
        return self.ensemble.model_copy(update=generic)

    def for_cleaning(self, base: Self) -> Cleaning:
        # A sensitivity run changes what is assumed, never the truth behind simulated data.
        return Cleaning.taken_from(self).model_copy(
            update={
                "length_weight": self.length_weight if self.has_landings else None,
                "first_age": self.ages.first if self.growth_by_year else None,
                "usual_growth": base.growth if self.has_landings else None,
                "truth": Biology.taken_from(base.with_m_as_a_number) if self.simulation else None,
            }
        )

    def for_length_key(self) -> KeySettings:
        return KeySettings.taken_from(self)
