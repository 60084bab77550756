"""Errors that the user can mend, shown as one message and never as a traceback."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
_MOST_SHOWN = 40


class Fault(Exception):
    """One problem, and any `others` that were found with it."""

    others: Sequence["Fault"] = ()

    @property
    def problems(self) -> list["Fault"]:
        return [self, *self.others]

    def __str__(self) -> str:
        lines = [str(problem.args[0]) for problem in self.problems]
        if len(lines) > _MOST_SHOWN:
            lines[_MOST_SHOWN:] = [f"and {len(lines) - _MOST_SHOWN:,} more problems"]
        return "\n".join(lines)


class InputError(Fault):
    """A fault in a data or settings file: which file, where in it, and why."""

    def __init__(self, file: Path | str, place: str, cause: str) -> None:
        self.file = file
        self.place = place
        self.cause = cause
        where = f"{file}, {place}" if place else file
        super().__init__(f"{where}: {cause}")


class SettingError(Fault, ValueError):
    """A fault in the setting at `path`. Whoever knows the file turns it into an InputError."""

    def __init__(self, path: str | tuple[str, ...], cause: str) -> None:
        self.path = tuple(path.split(".")) if isinstance(path, str) else path
        self.cause = cause
        super().__init__(f"{'.'.join(self.path)}: {cause}")

    def under(self, *prefix: str) -> Fault:
        """These problems, in a tree of settings that itself stands at `prefix`."""
        return together(
            SettingError((*prefix, *problem.path), problem.cause)
            if isinstance(problem, SettingError)
            else problem
            for problem in self.problems
        )


class Unavailable(InputError):
    """A published file that is neither on disk nor to be downloaded."""


def together(faults: Iterable[Fault]) -> Fault:
    """One error for them all. A SettingError leads, so that it is still given its file."""
    distinct = {problem.args[0]: problem for fault in faults for problem in fault.problems}
    first, *others = sorted(
        distinct.values(), key=lambda problem: not isinstance(problem, SettingError)
    )
    for other in others:
        other.others = ()
    first.others = others
    return first


def each_of(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`function` of every item. A fault in one does not hide those of the rest."""
    results = []
    faults = []
    for item in items:
        try:
            results.append(function(item))
        except Unavailable:
            raise
        except Fault as fault:
            faults.append(fault)
    if faults:
        raise together(faults) from None
    return results
