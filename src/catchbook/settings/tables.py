"""Settings that say how to read a user's tables."""

import codecs
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from catchbook import limits
from catchbook.errors import SettingError
from catchbook.settings.fields import (
    AS_NUMBER,
    AS_WORD,
    FilePath,
    LengthUnit,
    NonNegative,
    NumberUnit,
    Positive,
    Section,
    WeightUnit,
    Whole,
    by_shape,
)


class TableFormat(Section):
    sheet: str | None = None
    """The sheet of a workbook, or the data frame of an R file, if there are several."""
    columns: dict[Literal["year", "length", "age", "value", "cv", "fleet", "sample_size"], str] = {}
    """The file's own headings, where they are not recognised: `{year: Season, value: Fish}`."""
    where: dict[str, str] = {}
    """Keep only rows with these values: `{species: hake}`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Needed only when numbers such as 1,234 could be read both ways."""
    encoding: str | None = None
    """The code page of a text file that is neither Unicode nor Windows-1252."""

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
    """A CSV, TSV, Excel or R (.rda) file, as a path from the settings file."""


class Landings(TableFile):
    unit: WeightUnit
    """The unit of landed weight."""


class WeightTable(TableFile):
    unit: Literal["g", "kg", "t"]
    """The unit of one fish's weight."""
    gaps: Literal["nearest", "mean"] | None = None
    """Fill a missing weight with that age's in the nearest year, or with its mean."""


class LengthTable(TableFile):
    length_unit: LengthUnit
    """The unit of the lengths in the file."""
    layout: Literal["long", "years-as-rows", "years-as-columns", "fish"] | None = None
    """Found from the headings if not given. `fish` is one row per measured fish."""
    labels: Literal["midpoint", "lower-edge"] | None = None
    """What a bin label such as 24 means. Not needed for ranges such as 24-26."""
    bin_width: (
        Annotated[
            Annotated[Positive, AS_NUMBER] | Annotated[Literal["unequal"], AS_WORD],
            by_shape("a number or `unequal`"),
        ]
        | None
    ) = None
    """For unevenly spaced labels: the width, if empty bins were left out; or `unequal`."""
    blanks: Literal["zero"] | None = None
    """`zero` reads blank and NA cells as no fish. Otherwise they are errors."""
    sum_over: list[str] = []
    """Columns whose rows are added up, such as sex or quarter."""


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
