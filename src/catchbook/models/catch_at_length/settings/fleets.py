"""The settings of fleets, their discards, and surveys."""

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import (
    LengthUnit,
    Name,
    NonNegative,
    NumberUnit,
    WeightUnit,
    Whole,
)
from catchbook.settings.population.indices import Index, IndexAssumptions, IndexData
from catchbook.settings.section import ByShape, FilePath, Idle, Section
from catchbook.settings.tables import (
    AgeSampleTable,
    CatchTable,
    DiscardTable,
    Landings,
    LengthTable,
    Sexed,
    TableFile,
)


class Samples(Sexed, LengthTable):
    values: Literal["samples", "proportions", "numbers"] = "samples"
    """`samples` sum to the sample's size. A `sample size` column takes their place."""


class Removals(Landings):
    unit: Literal[WeightUnit, NumberUnit]  # type: ignore[assignment]
    """A unit of weight, or of numbers of fish."""


class MeanWeights(TableFile):
    unit: Literal["g", "kg", "lb"]
    """The unit of one fish's weight, in a table by year."""


class Discards(DiscardTable):
    unit: Literal[WeightUnit, NumberUnit] | None = None  # type: ignore[assignment]
    """A unit of weight, or of numbers of fish. A rate needs none."""
    lengths: Samples | None = None
    """Their lengths. Without them, discards are taken to be the size of the landed fish."""
    retention: bool = False
    """Estimate the share of each length that is kept, and fit the discards as observations with
    error. The model then predicts the years that lack them. Otherwise they are known removals."""
    mean_weights: MeanWeights | None = None
    """With `retention`: the mean weight of a discarded fish."""

    @model_validator(mode="after")
    def _weighed_by_a_curve(self) -> Self:
        if self.mean_weights and not self.retention:
            raise SettingError("mean_weights", "these can be fitted only with `retention: true`")
        return self

    def idle(self) -> Idle:
        if self.retention:
            yield "unobserved_years", "the retention curve predicts those years"


class Fleet(Sexed, CatchTable):
    file: FilePath | None = None  # type: ignore[assignment]
    """A table of lengths. A fleet without one needs `ages` or `selectivity_of`."""
    length_unit: Literal[LengthUnit, "in"] | None = None  # type: ignore[assignment]
    """The unit of the lengths in the file."""
    values: Literal["numbers", "samples", "proportions"] = "samples"
    """`numbers` is the whole catch. `samples` and `proportions` need `landings`."""
    ages: AgeSampleTable | None = None
    """The ages of its landed fish."""
    mean_weights: MeanWeights | None = None
    """The mean weight of a landed fish."""
    landings: Removals | None = None
    """What was landed, by year."""
    discards: Discards | None = None
    """What was discarded, by year."""
    selectivity_of: Name | None = None
    """For a fleet without samples: the fleet whose selectivity it shares."""

    @property
    def is_sampled(self) -> bool:
        return bool(self.file or self.ages)

    @model_validator(mode="after")
    def _has_selectivity(self) -> Self:
        if self.is_sampled == bool(self.selectivity_of):
            cause = "give either this table of lengths or `ages`, or else `selectivity_of`"
            raise SettingError("file", cause)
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
    ages: AgeSampleTable | None = None
    """Its own ages, likewise."""


class SurveyAssumptions(IndexAssumptions):
    selectivity_of: Name | None = None
    """The fleet or survey whose selectivity it shares, such as the fleet behind a catch rate."""


class Survey(SurveyAssumptions, SurveyData, Index):
    @model_validator(mode="after")
    def _one_selectivity(self) -> Self:
        if (self.lengths or self.ages) and self.selectivity_of:
            cause = "a survey with `lengths` or `ages` has its own selectivity"
            raise SettingError("selectivity_of", cause)
        return self

    def idle(self) -> Idle:
        yield from Index.idle(self)
        if self.lengths or self.ages or self.selectivity_of:
            yield "vulnerability", "the index has a selectivity"


class Selectivity(Section):
    by: Literal["length", "age"] | None = None
    """What it depends on. Default: length, unless the gear has only ages."""
    domed: bool = True
    """Whether it may fall for large or old fish."""
    change: (
        Annotated[NonNegative | Literal["estimate"], ByShape("a number or `estimate`")] | None
    ) = None
    """The log sd of a year's step in the length or age at which a fleet begins to catch fish.
    Default: 0, but `estimate` for a stock with ages, unless the fleet has `blocks`."""
    blocks: list[Whole] = []
    """The years in which a new curve begins, as after a change of mesh."""
    retention_blocks: list[Whole] = []
    """Those in which a fleet's retention changes, as under a new minimum size."""

    @model_validator(mode="before")
    @classmethod
    def _steady_within_blocks(cls, given: Any) -> Any:
        return {"change": 0} | given if isinstance(given, dict) and given.get("blocks") else given
