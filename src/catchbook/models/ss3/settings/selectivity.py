"""A fleet's curves of selectivity and retention."""

from typing import Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Name, Number
from catchbook.settings.section import Section

from .parameters import Parameters, require_names

LOGISTIC = ("half", "width")
DOUBLE_NORMAL = ("peak", "plateau", "rise", "fall", "first", "last")
OFFSETS = {
    "logistic": (*LOGISTIC, "height"),
    "double-normal": ("peak", "rise", "fall", "last", "height"),
}
DOG_LEG = ("break", "at_start", "at_break", "at_end")
RETENTION = ("half", "width", "asymptote", "male_offset")
DISCARD_MORTALITY = ("half", "width", "level", "male_offset")


class OtherSex(Section):
    sex: Literal["males", "females"] = "males"
    """The sex whose curve follows from the other's."""
    form: Literal["offsets", "dog-leg"]
    """Additions to the curve's parameters and a height; or a log ratio in two straight pieces."""
    parameters: Parameters
    """By name."""


class Curve(Section):
    shape: Literal["flat", "logistic", "double-normal", "spline", "random-walk", "mirror"] = "flat"
    """Its form."""
    parameters: Parameters = {}
    """By name. A random walk's steps are `age_1` and so on, and 0 where none is given."""
    knots: list[Number] = []
    """A spline's."""
    of: Name | None = None
    """The fleet that a mirror copies."""
    smallest: Number | None = None
    """Nothing is selected below this age, or in bins whose lower edge is below this length."""
    largest: Number | None = None
    """Nor above this one."""
    other_sex: OtherSex | None = None
    """How the sexes differ."""
    last_follows_height: bool = True
    """Whether the other sex's height also scales the end of a double normal."""

    @property
    def names(self) -> list[str]:
        """Those of its parameters, in order."""
        by_shape = {
            "logistic": list(LOGISTIC),
            "double-normal": list(DOUBLE_NORMAL),
            "spline": ["first_slope", "last_slope"]
            + [f"knot_{n + 1}" for n in range(len(self.knots))],
            "random-walk": [name for name in self.parameters if _is_a_step(name)],
        }
        return by_shape.get(self.shape, [])

    @model_validator(mode="after")
    def _complete(self) -> Self:
        require_names("parameters", self.parameters, self.names)
        if (self.shape == "mirror") != bool(self.of):
            raise SettingError("of", "this goes with the shape `mirror`, which needs it")
        is_rising = self.knots == sorted(set(self.knots))
        if self.shape == "spline" and (len(self.knots) < 3 or not is_rising):
            raise SettingError("knots", "give at least 3, in rising order")
        if other := self.other_sex:
            if self.shape == "mirror" or (other.form == "offsets" and self.shape not in OFFSETS):
                raise SettingError("other_sex", f"a {self.shape} curve cannot have {other.form}")
            names = DOG_LEG if other.form == "dog-leg" else OFFSETS[self.shape]
            require_names("other_sex.parameters", other.parameters, names)
        return self


def _is_a_step(name: str) -> bool:
    return name.startswith("age_") and name.removeprefix("age_").isdecimal()
