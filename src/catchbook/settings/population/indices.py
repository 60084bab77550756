"""The settings of an index of abundance, for any model with years."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Fraction, NonNegative, NumberUnit, Positive, WeightUnit
from catchbook.settings.population.life_history import Prior, ProportionAtAge
from catchbook.settings.section import ByShape, FilePath, Idle, Section
from catchbook.settings.tables import TableFormat
from catchbook.units import NUMBER


class IndexData(TableFormat):
    file: FilePath | None = None
    """A table of year, value and, optionally, cv. Without it, the index is the archive's."""
    unit: Literal[WeightUnit, NumberUnit] | None = None
    """The unit of an absolute index. Leave it out for a relative one, such as a catch rate."""
    measures: Literal["biomass", "numbers"] = "biomass"
    """What the index is proportional to."""
    outside_years: Literal["drop"] | None = None
    """`drop` leaves out index years that have no catch data. Otherwise they are errors."""

    def idle(self) -> Idle:
        if not self.file:
            yield from ((name, "the index has no file") for name in TableFormat.model_fields)


class IndexAssumptions(Section):
    measures: Literal["biomass", "numbers"] = "biomass"
    """What the index is proportional to."""
    sigma: Annotated[NonNegative | Literal["estimate"], ByShape("a number or `estimate`")] = 0
    """Log-scale error, σI, or `estimate`. Its variance is added to that of any yearly CVs."""
    cv_multiplier: Positive = 1
    """A factor on the file's yearly CVs."""
    q_prior: Prior | None = None
    """A prior on catchability."""
    vulnerability: ProportionAtAge | None = None
    """The share of each age that the index sees, as a list or an ogive. Default: all."""
    timing: Fraction = 0
    """The share of the year's mortality, natural and fishing, that comes before the index."""


class Index(IndexAssumptions, IndexData):
    @model_validator(mode="after")
    def _unit_suits(self) -> Self:
        if self.unit and (self.unit in NUMBER) != (self.measures == "numbers"):
            cause = f"an index in {self.unit} cannot measure {self.measures}; set `measures`"
            raise SettingError("unit", cause)
        if self.q_prior and self.file and not self.unit:
            raise SettingError("unit", "a prior on q means nothing without the index's unit")
        return self


class IndexLikelihood(IndexAssumptions):
    error: Literal["lognormal", "normal", "covariance"] = "lognormal"
    """The error's distribution. Under `normal`, `sigma` is a CV; `covariance` is normal too."""
    catchability: Annotated[
        Positive | Literal["free", "mean-log-ratio", "ratio-of-means"],
        ByShape("a fixed number, or the way to find it"),
    ] = "free"
    """A fixed q; a free parameter; or a formula on the observed and modelled index."""
