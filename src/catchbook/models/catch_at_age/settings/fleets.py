"""The settings of the fishery and of each index, in the parts that cleaning and fitting read."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Name, Positive, Whole
from catchbook.settings.population import indices as index_settings
from catchbook.settings.population.compositions import CompositionSettings
from catchbook.settings.population.indices import IndexLikelihood
from catchbook.settings.population.life_history import Prior
from catchbook.settings.population.selectivity import SelectivitySettings
from catchbook.settings.section import ByShape, FilePath, Idle, Section
from catchbook.settings.tables import (
    DiscardTable,
    Landings,
    Summed,
    TableFile,
    TableFormat,
    WeightTable,
)

from ..originals.quirks import CompositionQuirks, IndexQuirks, SelectivityQuirks

FISHERY = "fishery"
STOCK = "stock"

WeightAtAge = Annotated[
    list[Positive] | WeightTable, ByShape("a list with a value for each age, or a table")
]


class Selectivity(SelectivitySettings):
    shape: Literal["logistic", "spline", "coefficients", "length-sra"]
    """A curve; free values by age; or each year's selectivity in a Length-SRA fit."""
    quirks: SelectivityQuirks = SelectivityQuirks()
    """Quirks of the original programs, for matching their results."""


Shareable = Annotated[
    Selectivity | Name,
    ByShape("its settings, or the name of the fleet whose selectivity it shares"),
]


class CompositionData(Summed, TableFormat):
    file: FilePath | None = None
    """Numbers or proportions by year and age. Without it, they are the archive's."""
    blanks: Literal["zero"] | None = None
    """`zero` reads blank and NA cells as no fish. Otherwise they are errors."""
    outside_years: Literal["drop"] | None = None
    """`drop` leaves out years that have no catch data. Otherwise they are errors."""


class CompositionAssumptions(CompositionSettings):
    quirks: CompositionQuirks = CompositionQuirks()
    """Quirks of the original programs, for matching their results."""


class Compositions(CompositionAssumptions, CompositionData):
    pass


class FleetData(Section):
    compositions: CompositionData | None = None
    weight_at_age: WeightAtAge | None = None
    """The weight of the fish that it catches, as a list or a table. Default: the stock's."""


class FisheryData(FleetData):
    landings: Landings | None = None
    """Landed weight by year. Without it, the catch is the archive's."""
    discards: DiscardTable | None = None
    """Discarded weight by year. The dead join the landings, and the ages and weights are of both.
    Discards with ages of their own are a fleet of their own."""
    closed_years: list[Whole] = []
    """Years that are absent from the landings because there was no fishing."""


class FisheryAssumptions(Section):
    sigma: Positive = 0.05
    """The log-scale error of the catch."""
    sigma_by_year: dict[Whole, Positive] = {}
    """Years in which that error is another."""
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


class FleetAssumptions(FisheryAssumptions):
    selectivity: Shareable  # type: ignore[assignment]
    """Its selectivity at age, or the name of a fleet whose selectivity it shares."""
    compositions: CompositionAssumptions | None = None  # type: ignore[assignment]

    @model_validator(mode="after")
    def _can_be_estimated(self) -> Self:
        _check_own_selectivity(self, remedy="name another fleet")
        return self


class Fleet(FleetAssumptions, FisheryData):
    landings: Landings
    """Landed weight, in each of the fishery's years."""
    compositions: Compositions | None = None  # type: ignore[assignment]
    """The age composition of its catch."""


class AtAge(Section):
    at_age: bool = False
    """Whether `file` holds numbers by year and age. Each age then has its own catchability, and
    the youngest its own `sigma`. Blanks and zeros are not fitted."""


class IndexData(AtAge, index_settings.IndexData, FleetData):
    covariance: TableFile | None = None
    """For `error: covariance`: the values' covariance, with years down and across."""


class IndexAssumptions(AtAge, IndexLikelihood):
    plus_group: bool = False
    """With `at_age`: whether its oldest age includes all older fish. A heading such as `4+`
    says so too."""
    selectivity: Shareable | None = None
    """Estimated, in place of `vulnerability`; or `fishery` or an index's name, to share theirs."""
    compositions: CompositionAssumptions | None = None
    skip_years: list[Whole] = []
    """Years whose value is not fitted."""
    quirks: IndexQuirks = IndexQuirks()
    """Quirks of the original programs, for matching their results."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.at_age:
            for_summed_indices = (
                "selectivity",
                "vulnerability",
                "compositions",
                "q_prior",
                "error",
                "catchability",
            )
            for name in for_summed_indices:
                if getattr(self, name) != IndexAssumptions.model_fields[name].default:
                    raise SettingError(name, "an index `at_age` cannot have this")
        if self.selectivity and self.vulnerability:
            raise SettingError("vulnerability", "give this or `selectivity`, not both")
        _check_own_selectivity(self, remedy="set `vulnerability`")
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
        if self.at_age and not (self.file and self.measures == "numbers"):
            raise SettingError("at_age", "this needs a `file`, and `measures: numbers`")
        if self.covariance and not self.file:
            raise SettingError("covariance", "this goes only with the index's own `file`")
        return self

    def idle(self) -> Idle:
        yield from super().idle()
        if not self.at_age:
            yield "plus_group", "the index is not `at_age`"
        if self.measures == "numbers":
            yield "weight_at_age", "the index counts fish"


def _check_own_selectivity(gear: FleetAssumptions | IndexAssumptions, remedy: str) -> None:
    if isinstance(gear.selectivity, Selectivity):
        if gear.selectivity.is_borrowed:
            raise SettingError("selectivity.shape", "Length-SRA gives only the fishery's")
        if not gear.compositions:
            cause = f"only `compositions` can estimate this; without them, {remedy}"
            raise SettingError("selectivity", cause)
