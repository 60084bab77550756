"""The settings of free recruitments, on which the stock-recruit curve is a penalty."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Name, NonNegative, Number, Positive, Whole
from catchbook.settings.population.life_history import Estimated, FixedOrEstimated
from catchbook.settings.section import ByShape, Section

Range = tuple[NonNegative, Positive]


class BetaPrior(Section):
    alpha: Annotated[Number, Field(ge=1)]
    """The first shape of a beta distribution."""
    beta: Annotated[Number, Field(ge=1)]
    """The second shape."""
    range: Range = (0, 1)
    """The interval that the distribution is stretched over."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.range[0] >= self.range[1]:
            raise SettingError("range", "the second value should be above the first")
        return self


class SteepnessBeta(BetaPrior):
    range: Range = (0.2, 1)
    """The interval that the distribution is stretched over."""
    upper: Annotated[Number, Field(gt=0.2)] | None = None
    """An upper bound inside that interval."""

    @property
    def bounds(self) -> tuple[float, float]:
        return max(0.2, self.range[0]), min(self.upper or self.range[1], self.range[1])


class VariancePrior(Section):
    index: Name
    """The index whose σ² and σR² make up the total variance."""
    share: BetaPrior
    """The prior on the index's share of it."""
    precision_shape: Positive
    """The shape of a gamma prior on one over the total."""
    precision_rate: Positive
    """Its rate."""


class FreeRecruitment(Section):
    curve: Literal["beverton-holt", "ricker"] = "beverton-holt"
    """The stock-recruit curve."""
    sigma: Annotated[
        Annotated[Positive, Field(le=3)] | Literal["estimate"], ByShape("a number or `estimate`")
    ]
    """The standard deviation of log recruitment about the curve, σR, or `estimate`."""
    sigma_by_year: dict[Whole, Positive] = {}
    """Years whose recruits are held to the same median curve by another sd."""
    r0: FixedOrEstimated = Estimated()
    """Unfished recruitment: a fixed number, or a prior and bounds."""
    r0_spread: Positive | None = None
    """The log sd of a prior that holds R₀ near the mean recruitment, where the data cannot."""
    steepness: Annotated[
        Annotated[Number, Field(gt=0.2)] | SteepnessBeta, ByShape("a fixed number, or a beta prior")
    ]
    """R/R₀ at a fifth of SB₀: a fixed number, or a beta prior."""
    variance_prior: VariancePrior | None = None
    """A joint prior on σR and an index's σ."""
    first_year: Whole | None = None
    """The first year whose recruits inform the curve and the mean. The replay starts in it."""
    skip_last: Annotated[Whole, Field(ge=0)] = 0
    """How many of the latest recruitments do not inform the curve."""
    skip_years: list[Whole] = []
    """Other years whose recruits do not."""
    level_sd: Positive = 2
    """The sd of a weak second penalty, on log recruitments about their own level."""
    initial_sd: Positive = 1
    """The sd of the first year's log numbers about an unfished age structure."""

    @property
    def steepness_curve(self) -> str:
        """The curve whose relation between steepness and κ applies."""
        return self.curve

    @model_validator(mode="after")
    def _possible_steepness(self) -> Self:
        given = self.steepness
        low, high = given.bounds if isinstance(given, SteepnessBeta) else (0, given + 1e-9)
        if low >= high:
            raise SettingError("steepness", "its range and bound leave no value above 0.2")
        if self.steepness_curve != "ricker" and high > 1:
            raise SettingError("steepness", "steepness should stay below 1")
        return self
