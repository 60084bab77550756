"""Other assessments of a stock, to compare with. No fit reads them."""

from typing import Literal, NamedTuple, Self

from pydantic import field_validator, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Name, Number, NumberUnit, WeightUnit
from catchbook.settings.section import FilePath, Section
from catchbook.settings.tables import TableFormat
from catchbook.wording import LABELS

Measure = Literal["weight", "eggs", "numbers"]


class Spawners(NamedTuple):
    """What a stock's spawning biomass counts."""

    share: float = 1
    """Of the mature fish: 0.5 for females alone."""
    measure: Measure = "weight"
    unit: str = ""


class Estimates(Section):
    estimates: dict[str, Number] = {}
    """Values by their summary.json key, in this stock's units."""

    @field_validator("estimates")
    @classmethod
    def _are_quantities(cls, estimates: dict[str, float]) -> dict[str, float]:
        if unknown := [key for key in estimates if key not in LABELS]:
            raise SettingError((unknown[0],), f"the quantities are {', '.join(LABELS)}")
        return estimates


class PublishedEstimates(Estimates):
    source: Name
    """Where they were published."""
    estimates: dict[str, Number]
    """Values by their summary.json key, in this stock's units."""


class Reference(Estimates, TableFormat):
    file: FilePath | None = None
    """A table of year and any of spawning biomass, depletion and recruitment; or one row of
    spawning biomass, with the years across."""
    sexes: Literal["females", "both"] | None = None
    """Whom its spawning biomass counts. Default, here and below: as in this stock's results."""
    measure: Measure | None = None
    """What it counts of them. Of another measure than this stock's, only the trend is compared."""
    unit: Literal[WeightUnit, NumberUnit] | None = None
    """The unit of its spawning biomass."""

    @model_validator(mode="after")
    def _has_values(self) -> Self:
        if not (self.file or self.estimates):
            raise SettingError("file", "give this, or `estimates`")
        return self
