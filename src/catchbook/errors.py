"""Errors that the user can mend, shown as one message and never as a traceback."""

from pathlib import Path


class InputError(Exception):
    """A fault in a data or settings file: which file, where in it, and why."""

    def __init__(self, file: Path | str, place: str, cause: str) -> None:
        self.file, self.place, self.cause = file, place, cause
        super().__init__(f"{file}{f', {place}' if place else ''}: {cause}")


class SettingError(ValueError):
    """A fault in the setting at `path`. Whoever knows the file turns it into an InputError."""

    def __init__(self, path: str | tuple[str, ...], cause: str) -> None:
        self.path = tuple(path.split(".")) if isinstance(path, str) else path
        self.cause = cause
        super().__init__(f"{'.'.join(self.path)}: {cause}")


class Unavailable(InputError):
    """A published file that is neither on disk nor to be downloaded."""
