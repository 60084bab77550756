"""Settings that say how to read a user's tables."""

import codecs
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from catchbook.errors import SettingError
from catchbook.settings import limits
from catchbook.settings.fields import (
    Fraction,
    LengthType,
    LengthUnit,
    Name,
    NonNegative,
    Number,
    NumberUnit,
    Positive,
    WeightUnit,
    Whole,
)
from catchbook.settings.section import ByShape, FilePath, Idle, Section

Role = Literal[
    "year",
    "length",
    "age",
    "value",
    "cv",
    "log_error",
    "standard_error",
    "fleet",
    "sample_size",
    "spawning_biomass",
]
OneOrMore = Annotated[
    str | Annotated[list[str], Field(min_length=1)], ByShape("a name, or a list of names")
]


class TableFormat(Section):
    sheet: str | None = None
    """The sheet of a workbook, or the data frame of an R file, if there are several."""
    columns: dict[Role, OneOrMore | None] = {}
    """The file's own headings, where they are not recognised: `{year: Season, value: Fish}`. A list
    as `value` adds those columns up. Null says that there is no such column."""
    where: dict[str, OneOrMore] = {}
    """Keep only rows with these values: `{species: hake, gear: [trawl, line]}`."""
    ignore: list[str] = []
    """Columns to leave out, whatever they hold."""
    fill_down: list[str] = []
    """Columns in which a blank means the label above, as when merged cells are saved as CSV."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Needed only when numbers such as 1,234 could be read both ways."""
    encoding: str | None = None
    """The code page of a text file that is neither Unicode nor Windows-1252."""

    def columns_of(self, role: str) -> list[str] | None:
        """The headings given for a role; None if they are left to be recognised."""
        given = {str(key): names for key, names in self.columns.items()}
        names = given.get(role) or []
        if role not in given:
            return None
        return [names] if isinstance(names, str) else names

    @property
    def named_columns(self) -> list[str]:
        return [
            *(name for role in self.columns for name in self.columns_of(role) or ()),
            *self.where,
        ]

    @model_validator(mode="after")
    def _one_column_each(self) -> Self:
        for role in self.columns:
            names = self.columns_of(role) or []
            if len(names) > (len(set(names)) if role == "value" else 1):
                cause = "only `value` can name several columns, and each of them once"
                raise SettingError(("columns", role), cause)
        return self

    @field_validator("encoding")
    @classmethod
    def _known(cls, encoding: str | None) -> str | None:
        try:
            if encoding:
                b"\0\0\0\0".decode(codecs.lookup(encoding).name)
        except LookupError:
            raise ValueError("should name a text encoding, such as cp1251") from None
        return encoding


class TableFile(TableFormat):
    file: FilePath
    """A CSV, TSV, Excel or R (.rda or .rds) file, as a path from the settings file."""


class Summed(Section):
    sum_over: list[str] = []
    """Columns whose rows are added up, such as sex or quarter. Rows of totals are left out."""


class Landings(Summed, TableFile):
    unit: WeightUnit
    """The unit of landed weight."""


class DiscardTable(Summed, TableFile):
    unit: WeightUnit | None = None
    """The unit of discarded weight. A rate needs none."""
    rate_of: Literal["catch", "landings"] | None = None
    """For a table of rates: whether they are shares of the whole catch, or of the landings."""
    unobserved_years: Literal["zero", "mean", "nearest"] | None = None
    """What a year with landings but a blank or no row has: no discards, or the mean or nearest
    observed rate. Without this, it has none and the summary warns."""
    mortality: Fraction = 1
    """The share of discarded fish that dies."""

    @model_validator(mode="after")
    def _has_a_measure(self) -> Self:
        if not (self.unit or self.rate_of):
            raise SettingError("unit", "this setting is required, or for a rate `rate_of`")
        return self


class WeightTable(TableFile):
    unit: Literal["g", "kg", "t", "lb"]
    """The unit of one fish's weight."""
    gaps: Literal["nearest", "mean"] | None = None
    """Fill a missing weight with that age's in the nearest year, or with its mean."""


class MortalityTable(TableFile):
    factor: Positive = 1
    """A factor on every value, which is what a run's `times` changes."""


Mortality = Annotated[
    Positive | list[Positive] | MortalityTable, ByShape("a number, a list by age, or a table")
]


class LengthConversion(Section):
    slope: Annotated[Number, Field(gt=0.5, lt=2)]
    """The life history's length is intercept + slope × the table's."""
    intercept: Number = 0
    """In `units.length`."""


class LengthTable(Summed, TableFile):
    length_unit: Literal[LengthUnit, "in"]
    """The unit of the lengths in the file."""
    length_type: LengthType | None = None
    """How its fish were measured. Default: as its heading says, or else as in the life history."""
    length_conversion: LengthConversion | None = None
    """Needed if the life history has another `length_type`."""
    layout: Literal["long", "years-as-rows", "years-as-columns", "fish"] | None = None
    """Found from the headings if not given. `fish` is one row per measured fish."""
    labels: Literal["midpoint", "lower-edge"] | None = None
    """What a bin label such as 24 means. Not needed for ranges such as 24-26."""
    bin_width: Annotated[Positive | Literal["unequal"], ByShape("a number or `unequal`")] | None = (
        None
    )
    """For unevenly spaced labels: the width, if empty bins were left out; or `unequal`."""
    blanks: Literal["zero"] | None = None
    """`zero` reads blank and NA cells as no fish. Otherwise they are errors."""


class Sexed(Section):
    sex_column: Name | None = None
    """The column that says female (F), male (M) or unsexed (U, or blank)."""
    sex_codes: dict[str, Literal["female", "male", "unsexed"]] = {}
    """What other codes in that column mean: `{1: male, 2: female, 0: unsexed}`."""
    unsexed: Literal["apart", "pooled"] | None = None
    """Whether a year's unsexed fish are a sample of their own, or are pooled with its sexed fish.
    Default: pooled if they are the small fish, and otherwise apart."""


class AgeSampleTable(Sexed, Summed, TableFile):
    length_unit: Literal[LengthUnit, "in"] | None = None
    """The unit of the aged fish's lengths, if the file has those."""
    length_type: LengthType | None = None
    """How they were measured. Default: as their heading says, or else as in the life history."""
    length_conversion: LengthConversion | None = None
    """Needed if the life history has another `length_type`."""
    conditional: bool | None = None
    """Whether ages are fitted within each bin of length, which is right even if fish were picked
    for ageing by their length. Default: if the file has lengths, and the gear a sample of them."""
    layout: Literal["fish"] | None = None
    """`fish` is one row per aged fish, whatever the other columns hold."""
    blanks: Literal["zero"] | None = None
    """`zero` reads blank and NA counts as no fish. Otherwise they are errors."""


class CatchTable(LengthTable):
    values: Literal["numbers", "samples", "proportions"]
    """`numbers` is the whole catch. `samples` and `proportions` are raised to `landings`."""
    unit: NumberUnit | None = None
    """The unit of `numbers`."""
    landings: Landings | None = None
    """Landed weight by year. It raises samples, and checks numbers."""
    closed_years: list[Whole] = []
    """Years that are absent from the files because there was no fishing."""
    unsampled_years: Literal["previous", "nearest", "mean"] | None = None
    """Whose length composition a year with landings but no samples borrows."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.values == "numbers" and self.unit is None:
            raise SettingError("unit", "numbers need a unit: fish, thousands, millions or billions")
        if self.values != "numbers" and self.landings is None:
            raise SettingError("landings", f"{self.values} need landed weight to be raised to")
        return self

    def idle(self) -> Idle:
        if self.values != "numbers":
            yield "unit", f"{self.values} are raised to the landings"
        if self.landings is None:
            yield "unsampled_years", "there are no landings to raise a borrowed sample to"


class Bins(Section):
    width: Positive | None = None
    """Regroup lengths into bins of this width. Needed for one row per fish."""
    start: NonNegative | None = None
    """The lower edge of the first bin, which also takes all smaller fish."""
    end: Positive | None = None
    """The upper edge of the last bin, which also takes all larger fish."""
    edges: Annotated[list[NonNegative], Field(min_length=3, max_length=limits.BINS + 1)] | None = (
        None
    )
    """Every edge, for bins of unequal width."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.edges and (self.width, self.start, self.end) != (None, None, None):
            raise SettingError("edges", "give either `edges`, or `width`, `start` and `end`")
        if self.edges and any(low >= high for low, high in pairwise(self.edges)):
            raise SettingError("edges", "edges should increase")
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise SettingError("end", "this should be above `start`")
        return self


class Years(Section):
    first: Whole | None = None
    """The first year to assess. Default: that of the catch data."""
    last: Whole | None = None
    """The last year to assess."""
