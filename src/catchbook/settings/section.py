"""The base of all settings classes, and the marks that their fields can carry."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce, wraps
from inspect import signature
from operator import or_
from typing import Annotated, Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag

Result = TypeVar("Result")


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

    def as_tree(self) -> dict[str, Any]:
        """These settings as plain data, as JSON holds them."""
        return self.model_dump(mode="json")

    def idle(self) -> "Idle":
        """The settings that have no effect, given the others, whether or not they were set."""
        return iter(())


def validating_settings(function: Callable[..., Result]) -> Callable[..., Result]:
    """Let a function take plain data for any argument that it declares as a `Section`.

    Settings cross into a job, or into a model, as plain data. This is where they regain their
    class.
    """
    declared = signature(function)
    classes = {
        name: parameter.annotation
        for name, parameter in declared.parameters.items()
        if isinstance(parameter.annotation, type) and issubclass(parameter.annotation, Section)
    }

    @wraps(function)
    def with_classes(*arguments: Any, **keywords: Any) -> Result:
        bound = declared.bind(*arguments, **keywords)
        for name, settings_class in classes.items():
            if isinstance(bound.arguments.get(name), Mapping):
                bound.arguments[name] = settings_class.model_validate(bound.arguments[name])
        return function(*bound.args, **bound.kwargs)

    return with_classes


Idle = Iterator[tuple[str | tuple[str, ...], str]]
"""A setting's path within its group, and why it has no effect."""


@dataclass(frozen=True)
class ByShape:
    """Marks a setting with several forms: a number, a word, a list or a mapping.

    They are told apart by shape, so that an error speaks of the form that was meant.
    """

    expected: str

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        forms = {_shape_of_type(form): form for form in get_args(source)}

        def shape(value: Any) -> str:
            if isinstance(value, list | tuple | dict | BaseModel):
                return _shape_of_type(type(value))
            is_word = isinstance(value, str) and value[:1].isalpha()
            return "<word>" if is_word or "<number>" not in forms else "<number>"

        message = f"should be {self.expected}"
        choose = Discriminator(shape, custom_error_type="shape", custom_error_message=message)
        tagged = reduce(or_, (Annotated[form, Tag(tag)] for tag, form in forms.items()))
        return handler.generate_schema(Annotated[tagged, choose])


def _shape_of_type(form: Any) -> str:
    form = get_args(form)[0] if get_origin(form) is Annotated else form
    kind = get_origin(form) or form
    if kind in (Literal, str):
        return "<word>"
    if kind in (list, tuple):
        return "<list>"
    return "<number>" if kind is float else "<mapping>"


class DataFile:
    """Marks a setting as the path of a data file, whose checksum decides what reruns."""


FilePath = Annotated[str, Field(min_length=1), DataFile]
