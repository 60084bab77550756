"""The settings of the states: how F, survival and recruitment move from year to year."""

from typing import Annotated, Literal

from catchbook.settings.fields import Whole
from catchbook.settings.section import ByShape, Idle, Section

from .fleets import TailShare
from .groups import SomeAgeGroups

Centre = Literal["median", "mean", "mode"]


class FishingProcess(Section):
    states: SomeAgeGroups | None = None
    """The ages that share an F. Others are not fished. Default: each, but the last two share."""
    sd: SomeAgeGroups | None = None
    """The ages that share the sd of the yearly step in log F. Default: all of them."""
    correlation: Literal["ar1", "none", "equal", "parallel", "separable"] = "ar1"
    """How those steps are correlated between the states. `separable` is no random walk."""
    heavy_tails: TailShare = 0
    """The share of the steps that follows a t distribution, with 3 degrees of freedom."""

    def idle(self) -> Idle:
        if self.correlation == "separable":
            yield "sd", "a separable F has one sd for its level and one for its pattern"
            yield "heavy_tails", "a separable F has normal errors"


class NumbersProcess(Section):
    sd: SomeAgeGroups | None = None
    """The ages that share the sd of process error in log N. Default: the recruits, and the rest."""
    heavy_tails: Annotated[TailShare | list[TailShare], ByShape("a number, or a list by age")] = 0
    """The share of that error that follows a t distribution, with 3 degrees of freedom."""
    recruits_predicted: Centre = "median"
    """What the recruitment model predicts of the lognormal number of recruits."""
    survivors_predicted: Centre = "median"
    """What survival predicts of the lognormal number at each older age."""


class Recruitment(Section):
    model: Literal["random-walk", "constant", "ar1", "beverton-holt", "ricker", "hockey-stick"] = (
        "random-walk"
    )
    """What predicts each year's log recruits."""
    breaks: list[Whole] = []
    """For `constant`: the years that end a period with a level of its own."""

    def idle(self) -> Idle:
        if self.model != "constant":
            yield "breaks", "recruitment is not constant"
