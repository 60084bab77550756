"""How a fleet's age compositions are fitted."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Positive
from catchbook.settings.population.selectivity import AgeRange
from catchbook.settings.section import ByShape, Section


class CompositionSettings(Section):
    likelihood: Literal["multinomial", "robust", "logistic"] = "multinomial"
    """`logistic` is the multivariate logistic, which estimates its own variance."""
    ages: AgeRange | None = None
    """The ages fitted. Younger fish are left out and older ones pooled. Default: the table's."""
    sample_size: Positive | None = None
    """The effective number of fish each year. Default: the table's `sample size` column."""
    sigma: Positive | None = None
    """For `logistic`: the sd of a log proportion. Default: estimated."""
    weight: Annotated[Positive | Literal["francis"], ByShape("a number or `francis`")] = 1
    """A factor on the sample sizes, or on the logistic likelihood; `francis` tunes it."""
    ageing_error: bool = True
    """Whether the stock's `ageing_error`, if it has one, applies to these ages."""

    @model_validator(mode="after")
    def _tunable(self) -> Self:
        if self.likelihood == "logistic" and (self.weight == "francis" or self.sample_size):
            name = "sample_size" if self.sample_size else "weight"
            raise SettingError(name, "the logistic likelihood weights itself, without sample sizes")
        if self.sigma and self.likelihood != "logistic":
            raise SettingError("sigma", "only the logistic likelihood has this")
        return self
