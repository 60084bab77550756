"""The settings of fleets, their discards, and surveys."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import (
    LengthUnit,
    Name,
    NonNegative,
    NumberUnit,
    WeightUnit,
)
from catchbook.settings.population.indices import Index, IndexAssumptions, IndexData
from catchbook.settings.section import ByShape, FilePath, Idle, Section
from catchbook.settings.tables import CatchTable, DiscardTable, Landings, LengthTable


class Sexed(Section):
    sex_column: Name | None = None
    """The column that says female (F), male (M) or unsexed (U, or blank)."""
    sex_codes: dict[str, Literal["female", "male", "unsexed"]] = {}
    """What other codes in that column mean: `{1: male, 2: female, 0: unsexed}`."""
    unsexed: Literal["apart", "pooled"] | None = None
    """Whether a year's unsexed fish are a sample of their own, or are pooled with its sexed fish.
    Default: pooled if they are the small fish, and otherwise apart."""


class Samples(Sexed, LengthTable):
    values: Literal["samples", "proportions", "numbers"] = "samples"
    """`samples` sum to the sample's size. A `sample size` column takes their place."""


class Removals(Landings):
    unit: Literal[WeightUnit, NumberUnit]  # type: ignore[assignment]
    """A unit of weight, or of numbers of fish."""


class Discards(DiscardTable):
    unit: Literal[WeightUnit, NumberUnit] | None = None  # type: ignore[assignment]
    """A unit of weight, or of numbers of fish. A rate needs none."""
    lengths: Samples | None = None
    """Their lengths. Without them, discards are taken to be the size of the landed fish."""


class Fleet(Sexed, CatchTable):
    file: FilePath | None = None  # type: ignore[assignment]
    """A table of lengths. A fleet without one needs `selectivity_of`."""
    length_unit: Literal[LengthUnit, "in"] | None = None  # type: ignore[assignment]
    """The unit of the lengths in the file."""
    values: Literal["numbers", "samples", "proportions"] = "samples"
    """`numbers` is the whole catch. `samples` and `proportions` need `landings`."""
    landings: Removals | None = None
    """What was landed, by year."""
    discards: Discards | None = None
    """What was discarded, by year."""
    selectivity_of: Name | None = None
    """For a fleet without lengths: the fleet whose selectivity it shares."""

    @model_validator(mode="after")
    def _has_selectivity(self) -> Self:
        if (self.file is None) == (self.selectivity_of is None):
            raise SettingError("file", "give either this table of lengths, or `selectivity_of`")
        if self.file and not self.length_unit:
            raise SettingError("length_unit", "this setting is required")
        if not self.file and not self.landings:
            raise SettingError("landings", "a fleet without lengths needs these")
        return self

    def idle(self) -> Idle:
        if self.values != "numbers":
            yield "unit", f"{self.values} say nothing of the size of the catch"


class SurveyData(IndexData):
    lengths: Samples | None = None
    """The survey's own lengths, from which its selectivity is estimated."""


class SurveyAssumptions(IndexAssumptions):
    selectivity_of: Name | None = None
    """The fleet or survey whose selectivity it shares, such as the fleet behind a catch rate."""


class Survey(SurveyAssumptions, SurveyData, Index):
    @model_validator(mode="after")
    def _one_selectivity(self) -> Self:
        if self.lengths and self.selectivity_of:
            raise SettingError("selectivity_of", "a survey with `lengths` has its own selectivity")
        return self

    def idle(self) -> Idle:
        yield from Index.idle(self)
        if self.lengths or self.selectivity_of:
            yield "vulnerability", "the index has a selectivity at length"


class Selectivity(Section):
    domed: bool = True
    """Whether it may fall for large fish."""
    change: Annotated[NonNegative | Literal["estimate"], ByShape("a number or `estimate`")] = (
        "estimate"
    )
    """The log sd of a year's step in the length at which a fleet begins to catch fish."""
