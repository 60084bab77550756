"""Life history and recruitment, in Stock Synthesis's parameters."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Count, NonNegative, Number, OpenFraction, Positive, Whole
from catchbook.settings.section import ByShape, Section

from .parameters import Parameters, require_names

GROWTH = ("young_length", "old_length", "k")
SPREAD = ("young_spread", "old_spread")
WEIGHT = ("weight_a", "weight_b")
SPAWNING = ("maturity_half", "maturity_slope", "eggs_a", "eggs_b")
ASYMPTOTE = 999
AGEING_ERROR = (
    *("first_age", "young_bias", "old_bias", "bias_power"),
    *("young_sd", "old_sd", "sd_power"),
)
CURVE_PARAMETERS = {
    "beverton-holt": ("log_r0", "steepness"),
    "flat-topped": ("log_r0", "steepness"),
    "alpha-beta": ("log_alpha", "log_beta"),
    "ricker": ("log_r0", "beta"),
    "survival": ("log_r0", "fraction", "beta"),
    "constant": ("log_r0",),
}


class Mortality(Section):
    shape: Literal["constant", "break-points", "lorenzen", "by-age"] = "constant"
    """How M changes with age."""
    ages: list[NonNegative] = []
    """The break points, or the one age at which Lorenzen's M equals its parameter."""
    by_age: list[list[Positive]] = []
    """For `by-age`: a list from age 0 for each sex."""
    factor: Positive = 1
    """A factor on all of M, and so on the prior and the bounds of an estimated one."""

    @property
    def names(self) -> list[str]:
        """Those of its parameters."""
        if self.shape == "break-points":
            return [f"natural_mortality_{n + 1}" for n in range(len(self.ages))]
        return [] if self.shape == "by-age" else ["natural_mortality"]

    @model_validator(mode="after")
    def _has_its_ages(self) -> Self:
        if self.shape == "lorenzen" and len(self.ages) != 1:
            raise SettingError("ages", "Lorenzen's M needs one reference age")
        if self.shape == "break-points" and (not self.ages or self.ages != sorted(self.ages)):
            raise SettingError("ages", "give the break points, in rising order")
        return self


class Growth(Section):
    curve: Literal["von-bertalanffy", "richards", "cessation"] = "von-bertalanffy"
    """The last two have a parameter `shape`. Under cessation, `k` is the greatest rate."""
    ages: tuple[Number, Positive]
    """Those of `young_length` and `old_length`. A second age of 999 makes that L∞."""
    plus_group: Annotated[
        NonNegative | Literal["usual", "none"], ByShape("a number, `usual` or `none`")
    ] = "usual"
    """How growth in the plus group is averaged: by a rate of decay, in the usual way, or not."""
    spread: Literal["cv", "sd"] = "cv"
    """What `young_spread` and `old_spread` are."""
    spread_by: Literal["length", "age"] = "length"
    """What the spread is linear in, between them."""
    added_sd: NonNegative = 0
    """Added to the sd of length at every age."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.ages[0] >= self.ages[1]:
            raise SettingError("ages", "the second should be above the first")
        return self


class Spawning(Section):
    maturity: Literal["length", "age", "given-by-age", "given-by-length"] = "length"
    """A logistic curve of length or of age, or `values` for each age or population bin."""
    values: list[NonNegative] = []
    """The given maturities."""
    first_age: NonNegative = 1
    """No younger fish spawn."""
    eggs: Literal["W(a+bW)", "aL^b", "aW^b", "a+bL", "a+bW", "1"] = "W(a+bW)"
    """A mature female's output, from her weight W or her length L."""


class Biology(Section):
    sexes: Literal[1, 2] = 1
    """With two, only females spawn."""
    female_share: OpenFraction | None = None
    """That of the recruits; with one sex, the share that spawns. Default: half, or all."""
    settlement_month: Annotated[Number, Field(ge=1, lt=13)] = 1
    """When recruits are counted, and start to grow."""
    mortality: Mortality = Mortality()
    """The shape of M."""
    growth: Growth
    """The shape of growth."""
    spawning: Spawning = Spawning()
    """The shape of maturity and fecundity."""
    females: Parameters
    """Their parameters, or those of the one sex, by name. Only M may change through time."""
    males: Parameters = {}
    """Theirs. One that is not given is the females'."""
    males_as_offsets: bool = False
    """Whether the males' M, growth and spread are logs of their ratios to the females'."""

    @property
    def growth_names(self) -> list[str]:
        shape = [] if self.growth.curve == "von-bertalanffy" else ["shape"]
        return [*GROWTH, *shape, *SPREAD]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        of_each_sex = [*self.mortality.names, *self.growth_names, *WEIGHT]
        require_names("females", self.females, [*of_each_sex, *SPAWNING])
        require_names("males", self.males, (), of_each_sex if self.sexes == 2 else ())
        for sex in ("females", "males"):
            for name, parameter in getattr(self, sex).items():
                if parameter.varies and name not in self.mortality.names:
                    raise SettingError((sex, name), "of the biology, only M can change with time")
        return self


class RecruitmentDeviations(Section):
    years: tuple[Whole, Whole]
    """The first and the last of the main deviations."""
    phase: Count | None = None
    """With a phase they are estimated."""
    sum_to_zero: bool = False
    """Whether the main ones do."""
    first_early_year: Whole | None = None
    """Early deviations run from here to the main ones."""
    early_phase: Count | None = None
    """With a phase the early ones are estimated."""
    late_phase: Count | None = None
    """With a phase, so are those after the main ones."""
    late_weight: NonNegative = 1
    """The weight on the late ones' penalty."""
    bounds: tuple[Number, Number] = (-5, 5)
    """Those of each deviation."""
    largest_correction: NonNegative = 1
    """The share of σR²/2 that is taken off an estimated deviation, at most."""
    ramp: tuple[Number, Number, Number, Number] | None = None
    """The years in which that share leaves 0, is reached, is left, and is back at 0."""
    values: dict[Whole, Number] = {}
    """Starting or fixed values by year. Default: 0."""


class Recruitment(Section):
    curve: Literal[
        "beverton-holt", "flat-topped", "alpha-beta", "ricker", "survival", "constant"
    ] = "beverton-holt"
    """The stock-recruit curve. The first three are forms of Beverton and Holt's."""
    parameters: Parameters
    """The curve's, `sigma`, and perhaps a `regime`, which alone may change through time."""
    starts_on_the_curve: bool = False
    """Whether fishing before the first year had lowered recruitment."""
    deviations: RecruitmentDeviations | None = None
    """Yearly deviations from the curve."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = [*CURVE_PARAMETERS[self.curve], "sigma"]
        require_names("parameters", self.parameters, needed, ["regime"])
        if varying := [name for name in needed if self.parameters[name].varies]:
            raise SettingError(("parameters", varying[0]), "only `regime` can change with time")
        if self.parameters["sigma"].value <= 0:
            raise SettingError("parameters.sigma", "this should be above 0")
        if self.starts_on_the_curve and self.curve == "survival":
            raise SettingError("starts_on_the_curve", "the survival curve cannot do this")
        return self
