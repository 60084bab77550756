"""A parameter as a control file states it: fixed or estimated, and perhaps changing with time."""

from collections.abc import Collection, Mapping
from typing import Any, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Count, Name, Number, Positive, Whole
from catchbook.settings.section import Section
from catchbook.wording import listed


class Prior(Section):
    shape: Literal["normal", "lognormal", "beta", "symmetric-beta"]
    """Both betas lie between the bounds."""
    centre: Number = 0
    """The mean; for a lognormal, that of the logarithm."""
    sd: Positive
    """The sd; for a symmetric beta, how hard it pushes away from the bounds."""


class Value(Section):
    value: Number
    """Where its search starts, or its fixed value. A bare number stands for this alone."""
    phase: Count | None = None
    """With a phase it is estimated. Those of phase 1 are fitted first, and later ones then join."""
    bounds: tuple[Number, Number] | None = None
    """The lowest and the highest value of an estimate."""
    prior: Prior | None = None
    """Its prior."""

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> Any:
        """So that an editor takes the bare number too."""
        schema = handler(core_schema)
        handler.resolve_ref_schema(schema)["type"] = ["object", "null", "number"]
        return schema

    @model_validator(mode="before")
    @classmethod
    def _from_a_number(cls, given: Any) -> Any:
        return given if isinstance(given, dict | Value) else {"value": given}

    @model_validator(mode="after")
    def _is_bounded(self) -> Self:
        needs_bounds = self.phase or (self.prior and "beta" in self.prior.shape)
        if needs_bounds and not (self.bounds and self.bounds[0] < self.bounds[1]):
            raise SettingError("bounds", "give a lower bound, and a higher upper one")
        if self.prior and self.prior.shape == "lognormal" and self.value <= 0:
            raise SettingError("value", "under a lognormal prior this should be above 0")
        if self.prior and self.prior.shape == "beta" and self.bounds:
            low, high = self.bounds
            if not low <= self.prior.centre <= high:
                raise SettingError("prior.centre", "this should lie between the bounds")
        return self


class Block(Value):
    last_year: Whole | None = None
    """The block's last year. Without it, the block goes on."""


class Link(Value):
    series: Name
    """The column of `environment` that the value multiplies."""
    form: Literal["add", "multiply"]
    """Whether their product is added to the parameter, or to its logarithm."""


class Deviations(Section):
    years: tuple[Whole, Whole]
    """The first and the last year with a deviation."""
    form: Literal["add", "multiply", "walk"]
    """Whether each is added to the parameter or to its logarithm, or is a step of a random walk."""
    sd: Value
    """What the standard normal deviations are multiplied by."""
    phase: Count | None = None
    """With a phase they are estimated."""
    held_after: bool = False
    """Whether later years keep the last deviation."""
    values: dict[Whole, Number] = {}
    """Starting or fixed values by year. Default: 0."""


class Parameter(Value):
    blocks: dict[Whole, Block] = {}
    """Other values for spans of years, by their first year."""
    block_form: Literal["replace", "add", "multiply"] = "replace"
    """Whether a block's value replaces the parameter, or is added to it or to its logarithm."""
    link: Link | None = None
    """Its link to an environmental series."""
    deviations: Deviations | None = None
    """Yearly deviations."""

    @property
    def varies(self) -> bool:
        return bool(self.blocks or self.link or self.deviations)


Parameters = dict[Name, Parameter]


def require_names(
    path: str, given: Mapping[str, object], needed: Collection[str], optional: Collection[str] = ()
) -> None:
    known = [*needed, *optional]
    if unknown := [name for name in given if name not in known]:
        raise SettingError((path, unknown[0]), f"the parameters here are {listed(known) or 'none'}")
    if missing := [name for name in needed if name not in given]:
        raise SettingError(path, f"this lacks {listed(missing)}")
