"""How a stock file says which ages, or which years and ages, share a parameter."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field, WithJsonSchema

from catchbook.errors import SettingError
from catchbook.settings.fields import Name
from catchbook.settings.section import ByShape, Section
from catchbook.wording import spans

_RUN = r"(\d{1,4})(?: *[-–] *(\d{1,4}))?"


def numbers_in(span: str) -> list[int]:
    """Those of a text such as `3`, `3-6` or `1, 4-6`."""
    runs = re.findall(_RUN, span)
    return sorted({n for first, last in runs for n in range(int(first), int(last or first) + 1)})


def span_of(numbers: Iterable[int]) -> str:
    runs = []
    for _, pairs in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in pairs)
        runs.append(f"{first}-{rest[-1]}" if rest else f"{first}")
    return " ".join(runs)


def _tidy_span(span: str) -> str:
    is_well_formed = re.fullmatch(rf"{_RUN}([ ,]+{_RUN})*", span.strip())
    runs = re.findall(_RUN, span)
    if not is_well_formed or any(last and int(last) < int(first) for first, last in runs):
        raise ValueError("should be a whole number or a rising range, such as 3 or 3-6")
    return span_of(numbers_in(span))


Span = Annotated[str, AfterValidator(_tidy_span), WithJsonSchema({"type": ["string", "integer"]})]


class SharedAges(Section):
    ages: Span
    """An age, or a range such as `3-6`."""
    shared: Name
    """Every group of this setting with this name, in any fleet, has the same parameter."""


AgeGroups = list[
    Annotated[Span | SharedAges, ByShape("an age, a range such as 3-6, or `{ages, shared}`")]
]
SomeAgeGroups = Annotated[AgeGroups, Field(min_length=1)]


class Cells(Section):
    years: Span
    """A year, or a range such as `1993-2005`."""
    ages: Span | None = None
    """Default: all."""
    shared: Name | None = None
    """All entries of this setting with this name, in any fleet, have the same parameter."""


class Group(NamedTuple):
    ages: list[int]
    label: str
    """What its parameter is called, after its kind."""


def groups_of(
    given: AgeGroups, ages: Sequence[int], path: tuple[str, ...], owner: str = ""
) -> list[Group]:
    """The groups of a setting, among the `ages` that it may speak of."""
    groups: list[Group] = []
    for entry in given:
        span = entry.ages if isinstance(entry, SharedAges) else entry
        members = numbers_in(span)
        if strangers := set(members) - set(ages):
            cause = f"age {spans(strangers)} is not among the ages here, which are {spans(ages)}"
            raise SettingError(path, cause)
        if repeated := {age for group in groups for age in group.ages} & set(members):
            raise SettingError(path, f"age {spans(repeated)} is in two groups")
        own_label = f"{owner}:{span}" if owner else span
        groups.append(Group(members, entry.shared if isinstance(entry, SharedAges) else own_label))
    return groups


def require_all(groups: Sequence[Group], ages: Iterable[int], path: tuple[str, ...]) -> None:
    if lacking := set(ages) - {age for group in groups for age in group.ages}:
        raise SettingError(path, f"age {spans(lacking)} is in no group")


def all_together(ages: Sequence[int]) -> AgeGroups:
    return [span_of(ages)]


def each_but_the_last_two(ages: Sequence[int]) -> AgeGroups:
    """The oldest fish are too few to tell apart from the next oldest."""
    return [*map(str, ages[:-2]), span_of(ages[-2:])]
