"""The building blocks of settings classes."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag


class Section(BaseModel):
    """A group of settings. Unknown keys are errors; a field's docstring is its documentation."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        validate_default=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @classmethod
    def taken_from(cls, larger: BaseModel) -> Self:
        """Just this class's part of a larger group: all that one stage may depend on."""
        return cls.model_validate(larger.model_dump(), extra="ignore")

    def idle(self) -> "Idle":
        """The settings that have no effect, given the others, whether or not they were set."""
        return iter(())


Idle = Iterator[tuple[str | tuple[str, ...], str]]
"""A setting's path within its group, and why it has no effect."""


def _refuse_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_refuse_switch)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
OpenFraction = Annotated[Number, Field(gt=0, lt=1)]
Whole = Annotated[int, BeforeValidator(_refuse_switch)]
Count = Annotated[Whole, Field(ge=1)]
Name = Annotated[str, Field(min_length=1, max_length=200)]

LengthUnit = Literal["mm", "cm", "m"]
NumberUnit = Literal["fish", "thousands", "millions", "billions"]
WeightUnit = Literal["g", "kg", "t", "thousand t", "million t", "lb", "thousand lb", "million lb"]
LengthType = Literal["fork", "total", "standard"]

# A setting with several forms is told apart by its shape, so that an error speaks of the form
# that was meant and not of every alternative.
AS_NUMBER, AS_LIST, AS_MAPPING, AS_WORD = (
    Tag(f"<{shape}>") for shape in ("number", "list", "mapping", "word")
)


def _shape(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "<list>"
    if isinstance(value, dict | BaseModel):
        return "<mapping>"
    return "<word>" if isinstance(value, str) and value[:1].isalpha() else "<number>"


def by_shape(expected: str) -> Discriminator:
    return Discriminator(
        _shape, custom_error_type="shape", custom_error_message=f"should be {expected}"
    )


class DataFile:
    """Marks a setting as the path of a data file, whose checksum decides what reruns."""


FilePath = Annotated[str, Field(min_length=1), DataFile]
