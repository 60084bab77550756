"""The kinds of value that a setting can have."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field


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
