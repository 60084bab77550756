"""A fleet or a survey: its series of data, and how each is fitted."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Name, NonNegative, Number, Positive, Whole
from catchbook.settings.section import Section
from catchbook.settings.tables import TableFile

from .parameters import Parameter, Parameters, Value, require_names
from .selectivity import DISCARD_MORTALITY, RETENTION, Curve

OF_ABUNDANCE = ("biomass", "numbers", "spawners")


class Series(TableFile):
    weight: NonNegative = 1
    """The factor on its likelihood: Stock Synthesis's lambda."""


class Catch(Series):
    unit: Literal["t", "thousands"] = "t"
    """That of the retained catch, in a table of year, catch and se."""
    has_error: bool = False
    """Whether the fit may move each catch within its se. Otherwise it is taken exactly."""


class Equilibrium(Section):
    catch: NonNegative
    """The yearly catch before the first year."""
    se: Positive
    """Its log se."""
    f: Value
    """The fleet's F in those years."""
    weight: NonNegative = 1
    """The factor on its likelihood."""


class Index(Series):
    measures: Literal[
        "biomass", "numbers", "spawners", "recruits", "year-class", "depletion", "f"
    ] = "biomass"
    """What a table of year, month, value and se follows. A year class is exp(deviation)."""
    error: Literal["lognormal", "normal"] = "lognormal"
    """Under `normal`, `log_q` is q itself."""
    degrees_of_freedom: Positive | None = None
    """Makes the error Student's."""
    log_q: Parameter | None = None
    """Its log catchability. Default: that which fits best."""
    floats: bool = False
    """Whether that best q is used even so, under the prior of `log_q`."""
    corrects_bias: bool = False
    """Whether the best q is a mean, and not a median."""
    q_of: Name | None = None
    """An earlier fleet whose catchability it shares."""
    power: Parameter | None = None
    """The index follows what it measures to 1 + this power."""
    extra_sd: Parameter | None = None
    """Added to each se, and not in quadrature."""
    added_sd: Number = 0
    """A fixed addition to each se."""


class Discards(Series):
    measures: Literal["catch-unit", "share", "numbers"] = "catch-unit"
    """What a table of year, value and se holds. A share is of the whole catch."""
    error: Literal["cv", "sd", "lognormal"] = "cv"
    """What the se is."""
    degrees_of_freedom: Positive | None = None
    """Makes the error Student's."""
    added_sd: Number = 0
    """Added to each sd."""


class MeanSizes(Series):
    degrees_of_freedom: Positive = 30
    """Those of the Student's error, in a table of year, month, part, measure, value and cv."""
    added_cv: Number = 0
    """Added to each CV."""


class SizesAtAge(Series):
    multiplier: NonNegative = 1
    """The factor on the numbers of fish."""


class Compositions(SizesAtAge):
    smallest_size: NonNegative = 0.001
    """No sample counts for less."""
    constant: Annotated[Positive, Field(lt=1)] = 1e-4
    """Added to each observed and expected share."""
    tail_compression: Annotated[NonNegative, Field(lt=1)] | None = None
    """Each tail is pooled while its observed share is at most this."""
    folded_bins: Annotated[Whole, Field(ge=0)] = 0
    """So many top bins are pooled regardless."""
    combined_bins: Annotated[Whole, Field(ge=0)] = 0
    """In so many first bins, males count as females."""
    dirichlet: Name | None = None
    """Its parameter among `dirichlet`. Without one, the samples are multinomial."""
    dirichlet_form: Literal["linear", "saturating"] = "linear"
    """Whether the precision is θ times the sample's size, or θ."""


class FleetFiles(Section):
    """What cleaning depends on."""

    catch: TableFile | None = None
    index: TableFile | None = None
    discards: TableFile | None = None
    mean_sizes: TableFile | None = None
    lengths: TableFile | None = None
    ages: TableFile | None = None
    sizes_at_age: TableFile | None = None
    weight_at_age: TableFile | None = None
    measures: str = "biomass"


class Fleet(Section):
    catch: Catch | None = None
    """A survey has none."""
    equilibrium: Equilibrium | None = None
    """Its fishing before the first year."""
    index: Index | None = None
    """Its index."""
    discards: Discards | None = None
    """Its discards, dead or alive."""
    mean_sizes: MeanSizes | None = None
    """The mean weights or lengths of its fish."""
    lengths: Compositions | None = None
    """A table with a row for each sample."""
    ages: Compositions | None = None
    """The same for ages, each within a range of lengths."""
    sizes_at_age: SizesAtAge | None = None
    """Mean lengths by read age."""
    weight_at_age: TableFile | None = None
    """The weights of its fish by year, sex and age, in place of those that growth gives."""
    length_selectivity: Curve = Curve()
    """Its selectivity at length."""
    age_selectivity: Curve = Curve()
    """Its selectivity at age, which multiplies that at length."""
    retention: Parameters = {}
    """The logistic curve of the share that it keeps. Default: all."""
    discard_mortality: Parameters = {}
    """The curve of the share of its discards that dies. Default: all."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        require_names("retention", self.retention, RETENTION if self.retention else ())
        dying = DISCARD_MORTALITY if self.discard_mortality else ()
        require_names("discard_mortality", self.discard_mortality, dying)
        is_of_f = self.index and self.index.measures == "f"
        of_fishing = {"equilibrium": self.equilibrium, "discards": self.discards, "index": is_of_f}
        if not self.catch and (names := [name for name, given in of_fishing.items() if given]):
            raise SettingError(names[0], "this needs the fleet's `catch`")
        if self.discards and not self.retention:
            raise SettingError("discards", "this needs the fleet's `retention`")
        if self.length_selectivity.shape == "random-walk":
            raise SettingError("length_selectivity", "only selectivity at age can be a random walk")
        return self
