"""Life-history settings that any model can use."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings import limits
from catchbook.settings.fields import Fraction, LengthUnit, Number, NumberUnit, Positive, Whole
from catchbook.settings.section import ByShape, Section
from catchbook.units import biomass_unit


class Units(Section):
    length: LengthUnit
    """The unit of every length in the settings, and in the results."""
    numbers: NumberUnit
    """The unit of numbers of fish in the settings and results."""
    weight: Literal["g", "kg", "t"]
    """The unit of one fish's weight. Biomass is in numbers × weight."""

    @property
    def biomass(self) -> str:
        return biomass_unit(self.numbers, self.weight)


class Ages(Section):
    first: Annotated[Whole, Field(ge=0)] = 1
    """The age of recruitment."""
    last: Annotated[Whole, Field(le=limits.AGES)]
    """The plus group."""

    @property
    def count(self) -> int:
        return self.last - self.first + 1

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.count < 2:
            raise SettingError("last", "this should be above the first age")
        return self


class Growth(Section):
    linf: Positive
    """Von Bertalanffy asymptotic length, L∞."""
    k: Positive
    """Von Bertalanffy growth rate, per year."""
    t0: Number
    """The age at length zero."""
    cv: Annotated[Positive, Field(lt=1)]
    """The coefficient of variation of length at age, as a fraction."""


class LengthWeight(Section):
    a: Positive
    """Weight = a × length^b, in `units.weight` and `units.length`."""
    b: Annotated[Number, Field(gt=1, lt=5)]
    """The exponent."""


class Prior(Section):
    median: Positive
    """The median of a lognormal prior."""
    log_sd: Positive
    """Its standard deviation on the log scale."""


class Estimated(Section):
    median: Positive | None = None
    """The median of a lognormal prior. Without one the prior is flat on the log scale."""
    log_sd: Positive | None = None
    """The prior's standard deviation on the log scale."""
    lower: Positive | None = None
    """A lower bound."""
    upper: Positive | None = None
    """An upper bound."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.median is None) != (self.log_sd is None):
            raise ValueError("a prior needs both `median` and `log_sd`")
        if self.lower and self.upper and self.lower >= self.upper:
            raise SettingError("upper", "this should be above `lower`")
        return self


class Ogive(Section):
    age50: Number | None = None
    """The age at which a logistic curve reaches 50%."""
    age95: Number | None = None
    """The age at which it reaches 95%."""
    length50: Positive | None = None
    """Or the length at which it reaches 50%."""
    length95: Positive | None = None
    """The length at which it reaches 95%."""

    @property
    def points(self) -> tuple[float, float]:
        """Where it reaches 50% and 95%, as ages or as lengths."""
        half, most = self.model_dump(exclude_none=True).values()
        return half, most

    @model_validator(mode="after")
    def _one_rising_pair(self) -> Self:
        given = self.model_dump(exclude_none=True)
        if set(given) not in ({"age50", "age95"}, {"length50", "length95"}):
            raise ValueError("give either age50 and age95, or length50 and length95")
        half, most = self.points
        if most <= half:
            name = "length95" if self.age95 is None else "age95"
            raise SettingError(name, "this should be above the 50% value")
        return self


ProportionAtAge = Annotated[
    list[Fraction] | Ogive, ByShape("a list with a value for each age, or an ogive")
]
MAX_AGE_LOG_SD = 0.31
"""That of M about `FromMaxAge.median`, over the species in Hamel and Cope (2022)."""


MaxAge = Annotated[Positive, Field(ge=1, le=500)]


class FromMaxAge(Section):
    max_age: MaxAge
    """The greatest age seen in the stock, in years. M is 5.4 over it (Hamel and Cope 2022)."""
    factor: Positive = 1
    """A factor on that M."""

    @property
    def median(self) -> float:
        return self.factor * 5.4 / self.max_age


MortalityAtAge = Annotated[
    Positive | list[Positive], ByShape("a number, or a list with a value for each age")
]
MortalityOrMaxAge = Annotated[
    Positive | list[Positive] | FromMaxAge,
    ByShape("a number, a list with a value for each age, or `max_age`"),
]
FixedOrEstimated = Annotated[Positive | Estimated, ByShape("a fixed number, or a prior and bounds")]


def check_at_age(vectors: Mapping[tuple[str, ...], object], ages: Ages) -> None:
    """Refuse any list, among some settings by path, that does not give each age a value."""
    for path, vector in vectors.items():
        if isinstance(vector, list) and len(vector) != ages.count:
            needed = f"ages {ages.first} to {ages.last} need {ages.count}"
            raise SettingError(path, f"there are {len(vector)} values, but {needed}")
        if isinstance(vector, list) and not any(vector):
            raise SettingError(path, "every value is zero")
