"""The settings of the catch curve's futures."""

from typing import Annotated

from pydantic import Field

from catchbook.settings.fields import Name, NonNegative, Positive
from catchbook.settings.section import Section


class GearChange(Section):
    effort: NonNegative = 1
    """A factor on the gear's F."""
    location: Positive = 1
    """A factor on the lengths at which its curves peak or rise."""


class Transitions(Section):
    scenarios: dict[Name, Annotated[dict[Name, GearChange], Field(min_length=1)]] = {}
    """By name: the change to each gear. The others stay as they are."""
    k: Positive | None = None
    """The von Bertalanffy K, per year. Without it, time is in units of 1/K."""
