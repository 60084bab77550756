"""The settings of the catch and the indices: their tables, and their observation error."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Fraction, NonNegative, Number, NumberUnit, WeightUnit
from catchbook.settings.section import ByShape, Idle, Section
from catchbook.settings.tables import Summed, TableFile, WeightTable

from .groups import AgeGroups, Cells, SomeAgeGroups

FISHERY = "fishery"
AT_AGE = "numbers-at-age"
TOTALS = ("total-catch", "total-landings")
"""The series that are absolute, and whose error follows from that of the catch at age."""
OF_ABUNDANCE = (AT_AGE, "spawning-biomass", "fishable-biomass", "biomass", "numbers")
Measure = Literal[
    "numbers-at-age",
    "spawning-biomass",
    "fishable-biomass",
    "biomass",
    "numbers",
    "catch",
    "fbar",
    "total-catch",
    "total-landings",
]

Shares = Annotated[
    Fraction | list[Fraction] | TableFile, ByShape("a number, a list by age, or a table")
]
Weights = Annotated[list[NonNegative] | WeightTable, ByShape("a list by age, or a table")]
TailShare = Annotated[Number, Field(ge=0, lt=1)]


class ObservationError(Section):
    sd: SomeAgeGroups | None = None
    """The ages that share a log-scale sd: `[1, 2, 3-6]`. Default: all of them."""
    correlation: Literal["none", "ar1", "unstructured"] = "none"
    """How the errors of one year's ages are correlated."""
    correlation_steps: SomeAgeGroups | None = None
    """For `ar1`: the ages that share a distance to the next age. Default: all of them."""
    variance_link: AgeGroups = []
    """The ages that share a power by which the variance follows the prediction."""
    extra_sd: list[Cells] = []
    """Observations whose sd has a factor of its own: `[{years: 2000-2004, ages: 1}]`."""
    weights_are: Literal["relative", "variances", "cvs"] = "relative"
    """What `weights` holds. An observation's sd is then σ/√w, √w or σ√log(1 + w²)."""
    heavy_tails: TailShare = 0
    """The share of the errors that follows a t distribution, with 3 degrees of freedom."""

    def idle(self) -> Idle:
        if self.correlation != "ar1":
            yield "correlation_steps", "the correlation is not ar1"


class Weighted(Section):
    weights: TableFile | None = None
    """A weight for each observation, in a table like theirs. A blank has none."""


class CatchNumbers(Summed, TableFile):
    unit: NumberUnit
    """The unit of the numbers."""


class FisheryData(Weighted):
    numbers: CatchNumbers
    """The catch in numbers by year and age, discards included. Zeros and blanks are missing."""
    weight_at_age: Weights | None = None
    """The weight of a caught fish. Default: the stock's."""
    landed_share: Shares = 1
    """The share of the caught fish that is landed."""
    landed_weight_at_age: Weights | None = None
    """The weight of a landed fish. Default: that of a caught one."""


class FisheryAssumptions(ObservationError):
    multipliers: list[Cells] = []
    """Catches whose true size is an estimated multiple of the reported: `[{years: 1993}]`."""


class Fishery(FisheryAssumptions, FisheryData):
    pass


class Measured(Section):
    measures: Measure = "numbers-at-age"
    """What it is proportional to. `total-catch` and `total-landings` are absolute weights."""
    plus_group: bool | None = None
    """Whether its last age holds all older fish. Default: if headed so, or if it is the stock's."""


class IndexData(Measured, Weighted, TableFile):
    unit: WeightUnit | None = None
    """The unit of `total-catch` or `total-landings`. Default: the biomass unit."""


class IndexAssumptions(Measured, ObservationError):
    timing: Fraction = 0.5
    """The share of the year that has passed at the middle of the survey."""
    q: SomeAgeGroups | None = None
    """The ages that share a catchability. Default: each has its own, but the last two share."""
    power: AgeGroups = []
    """The ages that share a power of abundance. Without ages, a series counts as the first age."""

    def idle(self) -> Idle:
        yield from super().idle()
        if self.measures not in (AT_AGE, "biomass", "numbers"):
            yield "timing", f"{self.measures} has a time of its own"
        if self.measures != AT_AGE:
            yield "plus_group", "the series has no ages"
        if self.measures in TOTALS:
            yield "q", "a total is absolute"
            yield "sd", "a total's error follows from that of the catch at age"

    @model_validator(mode="after")
    def _suits_the_measure(self) -> Self:
        if self.measures != AT_AGE:
            if self.correlation != "none":
                raise SettingError("correlation", "a series without ages has none")
            if self.variance_link:
                raise SettingError("variance_link", "a series without ages cannot have one")
        if self.power and self.measures not in (AT_AGE, "spawning-biomass", "fishable-biomass"):
            raise SettingError("power", f"an index of {self.measures} cannot have one")
        return self


class Index(IndexAssumptions, IndexData):
    def idle(self) -> Idle:
        yield from super().idle()
        if self.measures not in TOTALS:
            yield "unit", "the index is relative"
