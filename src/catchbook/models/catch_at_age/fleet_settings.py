"""The settings of the fishery and of each index, in the parts that cleaning and fitting read."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.models.biology import index_settings
from catchbook.models.biology.settings import Prior
from catchbook.models.catch_at_age.selectivity_settings import AgeRange, Selectivity
from catchbook.settings.fields import (
    AS_LIST,
    AS_MAPPING,
    AS_NUMBER,
    AS_WORD,
    FilePath,
    Idle,
    Name,
    NonNegative,
    Positive,
    Section,
    Whole,
    by_shape,
)
from catchbook.settings.tables import Landings, Summed, TableFile, TableFormat, WeightTable

FISHERY, STOCK = "fishery", "stock"

WeightAtAge = Annotated[
    Annotated[list[Positive], AS_LIST] | Annotated[WeightTable, AS_MAPPING],
    by_shape("a list with a value for each age, or a table"),
]


class CompositionData(Summed, TableFormat):
    file: FilePath | None = None
    """Numbers or proportions by year and age. Without it, they are the archive's."""
    blanks: Literal["zero"] | None = None
    """`zero` reads blank and NA cells as no fish. Otherwise they are errors."""
    outside_years: Literal["drop"] | None = None
    """`drop` leaves out years that have no catch data. Otherwise they are errors."""


class CompositionQuirks(Section):
    doubled: bool = False
    """Count the logistic likelihood twice."""
    as_catch: bool = False
    """Predict an index's ages like a catch, from the year's mean numbers, whatever its timing."""
    whole_sample_sizes: bool = False
    """Round sample sizes down."""
    log_offset: NonNegative = 0
    """Add this to both proportions inside the multinomial's logarithms."""


class CompositionAssumptions(Section):
    likelihood: Literal["multinomial", "robust", "logistic"] = "multinomial"
    """`logistic` is the multivariate logistic, which estimates its own variance."""
    ages: AgeRange | None = None
    """The ages fitted. Younger fish are left out and older ones pooled. Default: the table's."""
    sample_size: Positive | None = None
    """The effective number of fish each year. Default: the table's `sample size` column."""
    weight: Annotated[
        Annotated[Positive, AS_NUMBER] | Annotated[Literal["francis"], AS_WORD],
        by_shape("a number or `francis`"),
    ] = 1
    """A factor on the sample sizes, or on the logistic likelihood; `francis` tunes it."""
    ageing_error: bool = True
    """Whether the stock's `ageing_error`, if it has one, applies to these ages."""
    quirks: CompositionQuirks = CompositionQuirks()
    """Habits of the original programs, for matching their results."""

    @model_validator(mode="after")
    def _tunable(self) -> Self:
        if self.likelihood == "logistic" and (self.weight == "francis" or self.sample_size):
            name = "sample_size" if self.sample_size else "weight"
            raise SettingError(name, "the logistic likelihood weights itself, without sample sizes")
        return self


class Compositions(CompositionAssumptions, CompositionData):
    pass


class FleetData(Section):
    compositions: CompositionData | None = None
    weight_at_age: WeightAtAge | None = None
    """The weight of the fish that it catches, as a list or a table. Default: the stock's."""


class FisheryData(FleetData):
    landings: Landings | None = None
    """Landed weight by year. Without it, the catch is the archive's."""
    closed_years: list[Whole] = []
    """Years that are absent from the landings because there was no fishing."""


class FisheryAssumptions(Section):
    sigma: Positive = 0.05
    """The log-scale error of the catch."""
    selectivity: Selectivity
    """Its selectivity at age, which is scaled to a mean of 1 each year."""
    compositions: CompositionAssumptions
    f_sd: Positive | None = None
    """The sd of a penalty on yearly ln F about its mean."""
    mean_f_prior: Prior | None = None
    """A prior on the geometric mean of F."""


class Fishery(FisheryAssumptions, FisheryData):
    compositions: Compositions
    """The age composition of the catch."""


class IndexQuirks(Section):
    unfitted_years_count: bool = False
    """Let years that are not fitted still set q, and add their ln σ to the objective."""
    log_offset: NonNegative = 0
    """Add this to the observed and predicted index before taking logarithms."""


class IndexData(index_settings.IndexData, FleetData):
    covariance: TableFile | None = None
    """For `error: covariance`: the values' covariance, with years down and across."""


class IndexAssumptions(index_settings.IndexAssumptions):
    error: Literal["lognormal", "normal", "covariance"] = "lognormal"
    """The error's distribution. Under `normal`, `sigma` is a CV; `covariance` is normal too."""
    catchability: Annotated[
        Annotated[Positive, AS_NUMBER]
        | Annotated[Literal["free", "mean-log-ratio", "ratio-of-means"], AS_WORD],
        by_shape("a fixed number, or the way to find it"),
    ] = "free"
    """A fixed q; a free parameter; or a formula on the observed and modelled index."""
    selectivity: (
        Annotated[
            Annotated[Selectivity, AS_MAPPING] | Annotated[Name, AS_WORD],
            by_shape("its settings, or the name of the fleet whose selectivity it shares"),
        ]
        | None
    ) = None
    """Estimated, in place of `vulnerability`; or `fishery` or an index's name, to share theirs."""
    compositions: CompositionAssumptions | None = None
    skip_years: list[Whole] = []
    """Years whose value is not fitted."""
    quirks: IndexQuirks = IndexQuirks()
    """Habits of the original programs, for matching their results."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.selectivity and self.vulnerability:
            raise SettingError("vulnerability", "give this or `selectivity`, not both")
        if isinstance(self.selectivity, Selectivity):
            if self.selectivity.shape == "length-sra":
                raise SettingError("selectivity.shape", "Length-SRA gives only the fishery's")
            if not self.compositions:
                cause = "only `compositions` can estimate this; without them, set `vulnerability`"
                raise SettingError("selectivity", cause)
        if self.compositions and not (self.selectivity or self.vulnerability):
            raise SettingError("selectivity", "compositions need this, or a fixed `vulnerability`")
        if self.error == "covariance" and self.sigma != 0:
            raise SettingError("sigma", "a covariance matrix is scaled only by `cv_multiplier`")
        if self.q_prior and isinstance(self.catchability, float):
            raise SettingError("q_prior", "a fixed catchability can have no prior")
        return self


class Index(IndexAssumptions, IndexData, index_settings.Index):
    compositions: Compositions | None = None
    """Its age compositions."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if isinstance(self.catchability, float) and self.file and not self.unit:
            raise SettingError("unit", "a fixed q means nothing without the index's unit")
        if self.covariance and not self.file:
            raise SettingError("covariance", "this goes only with the index's own `file`")
        return self

    def idle(self) -> Idle:
        yield from super().idle()
        if self.measures == "numbers":
            yield "weight_at_age", "the index counts fish"
