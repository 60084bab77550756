"""The earlier names of a class's methods and fields."""

from collections.abc import Mapping
from functools import wraps
from typing import Any


def keep_members(cls: Any, renamed: Mapping[str, str]) -> None:
    """Let callers, constructors and subclasses use the old names. `renamed` maps old to new."""
    fields = {*getattr(cls, "__dataclass_fields__", ()), *getattr(cls, "__pydantic_fields__", ())}
    of_fields = {old: new for old, new in renamed.items() if new in fields}
    others = {old: new for old, new in renamed.items() if new not in fields}
    if of_fields:
        _keep_fields(cls, of_fields)
    if others:
        _keep_overridable(cls, others)


def _keep_fields(cls: Any, renamed: Mapping[str, str]) -> None:
    for old, new in renamed.items():
        setattr(cls, old, _forwarding_to(new))
    if not hasattr(cls, "__dataclass_fields__"):
        return  # a settings class takes its old keys itself
    initialise = cls.__init__

    @wraps(initialise)
    def with_old_keywords(self: Any, *arguments: Any, **keywords: Any) -> None:
        for old in renamed.keys() & keywords.keys():
            keywords[renamed[old]] = keywords.pop(old)
        initialise(self, *arguments, **keywords)

    cls.__init__ = with_old_keywords


def _forwarding_to(name: str) -> property:
    return property(
        lambda self: getattr(self, name), lambda self, value: setattr(self, name, value)
    )


def _keep_overridable(cls: Any, renamed: Mapping[str, str]) -> None:
    """In the class and in every subclass, whichever name is defined also defines the other."""

    def give_both_names(defining: Any) -> None:
        defined = dict(vars(defining))
        for old, new in renamed.items():
            if old in defined:
                setattr(defining, new, defined[old])
            elif new in defined:
                setattr(defining, old, defined[new])

    def on_subclassing(subclass: Any, **keywords: Any) -> None:
        super(cls, subclass).__init_subclass__(**keywords)
        give_both_names(subclass)

    give_both_names(cls)
    cls.__init_subclass__ = classmethod(on_subclassing)
    if class_variables := getattr(cls, "__class_vars__", None):  # or pydantic would take a field
        class_variables |= {old for old, new in renamed.items() if new in class_variables}
