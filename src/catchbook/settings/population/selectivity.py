"""The settings of one fleet's selectivity: a shape, the way it changes, and penalties."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Name, NonNegative, Positive, Whole
from catchbook.settings.section import Idle, Section
from catchbook.settings.tables import Years


def _rising(ages: tuple[int, int]) -> tuple[int, int]:
    if ages[0] >= ages[1]:
        raise ValueError("should be a first age and a higher last one")
    return ages


AgeRange = Annotated[tuple[Whole, Whole], AfterValidator(_rising)]


class Penalties(Section):
    curvature: NonNegative = 0
    """The weight on squared second differences of log selectivity over age, in every year."""
    curvature_years: Years = Years()
    """The years in which `curvature` counts. Default: all of the fleet's."""
    dome: NonNegative = 0
    """The weight on squared falls of log selectivity from one age to the next."""
    rise: NonNegative = 0
    """The weight on squared rises."""
    ceiling: NonNegative = 0
    """The weight on squared logs of `coefficients` above 1, where `fixed` sets the scale."""
    convexity: NonNegative = 0
    """The weight on squared upward bends of log selectivity, which a single dome never has."""
    time_curvature: NonNegative = 0
    """The weight on squared second differences of log selectivity over years."""


class Drift(Section):
    age50: Positive | None = None
    """The sd of a logistic midpoint's steps, in years of age."""
    scale: Positive | None = None
    """The sd of the steps in the log of its scale."""
    first_age: Positive | None = None
    """The sd of the steps in ln(−ln s) of a `free_first_age`."""
    knots: Positive | None = None
    """The sd of the steps in each knot or coefficient, about their mean step."""


_SHAPE_THAT_READS = {
    "free_first_age": "logistic",
    "mean_one": "logistic",
    "ages": "coefficients",
    "fixed": "coefficients",
    "along": "spline",
    "knots": "spline",
    "ends": "spline",
}


class SelectivitySettings(Section):
    shape: str
    """`logistic`, `spline` or `coefficients`. Or the name of a model to borrow it from."""
    free_first_age: bool = False
    """For `logistic`: give the first age a value of its own."""
    mean_one: bool = False
    """For an index's `logistic`: scale it to a mean of 1 over ages, as every other one is."""
    along: Literal["age", "length"] = "age"
    """For `spline`: its axis. Length comes from the fleet's weight at age."""
    knots: Annotated[Whole, Field(ge=2, le=50)] = 5
    """For `spline`: how many evenly spaced knots."""
    ends: Literal["natural", "flat"] = "natural"
    """For `spline`: no curvature at its ends, or no slope."""
    ages: AgeRange | None = None
    """For `coefficients`: the first and last age with one. Ages outside share the nearest."""
    fixed: list[dict[Whole, NonNegative]] = []
    """For `coefficients`: ages whose selectivity is known in relation to one another, as
    `[{6: 1, 7: 1, 9: 0.5}]`, with one entry for each block or one for all."""
    stock: Name | None = None
    """For a shape that is a model's name: the stock in this project whose base run supplies it."""
    blocks: list[Whole] = []
    """The years in which new parameters begin."""
    yearly: bool = False
    """Or new parameters every year."""
    year_knots: Annotated[Whole, Field(ge=2, le=100)] | None = None
    """Or a natural spline through this many sets of parameters: with `spline`, bicubic."""
    step_sd: Positive | None = None
    """The sd of a random walk in log selectivity at each age."""
    step_sd_by_year: dict[Whole, NonNegative] = {}
    """Years whose step has another sd. With `yearly`, 0 allows no change in that year."""
    step_ages: AgeRange | None = None
    """The first and last age of that walk. Default: all."""
    drift: Drift = Drift()
    """Random walks in the parameters. If `yearly` has no other tie, those without one stay put."""
    penalties: Penalties = Penalties()
    """Penalties on log selectivity, from the fleet's first year of data."""

    @property
    def is_borrowed(self) -> bool:
        return self.shape not in ("logistic", "spline", "coefficients")

    def idle(self) -> Idle:
        for name in sorted(type(self).model_fields.keys() - {"shape"}):
            is_for_another_shape = _SHAPE_THAT_READS.get(name, self.shape) != self.shape
            if is_for_another_shape or self.is_borrowed != (name == "stock"):
                yield name, f"the shape is {self.shape}"
        if not (self.step_sd or self.step_sd_by_year):
            yield "step_ages", "there is no random walk"
        if not self.fixed:
            yield "penalties.ceiling", "no age is `fixed`"
        if not self.penalties.curvature:
            yield "penalties.curvature_years", "there is no curvature penalty"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.is_borrowed:
            if not self.stock:
                raise SettingError("stock", f"name the {self.shape} stock that supplies it")
            return self
        if sum(map(bool, (self.blocks, self.yearly, self.year_knots))) > 1:
            raise ValueError("give at most one of `blocks`, `yearly` and `year_knots`")
        if any(early >= late for early, late in pairwise(self.blocks)):
            raise SettingError("blocks", "the years should increase")
        if len(self.fixed) not in (0, 1, len(self.blocks) + 1):
            raise SettingError("fixed", "give one entry, or one for each block")
        drifting = self.drift.model_dump(exclude_none=True)
        logistic_parameters = ["age50", "scale"]
        if self.free_first_age:
            logistic_parameters.append("first_age")
        if strays := set(drifting) - set(
            logistic_parameters if self.shape == "logistic" else ["knots"]
        ):
            raise SettingError(("drift", min(strays)), "this selectivity has no such parameter")
        walks = bool(drifting or self.step_sd or any(self.step_sd_by_year.values()))
        if self.yearly and not (drifting or self.step_sd or self.penalties.time_curvature):
            cause = "yearly parameters need `step_sd`, `drift` or `penalties.time_curvature`"
            raise SettingError("yearly", cause)
        if walks and not (self.blocks or self.yearly or self.year_knots):
            raise SettingError("yearly", "a random walk needs this, `blocks` or `year_knots`")
        return self
