"""What is said of an option that the faithful import lacks."""

from pathlib import Path

from catchbook.errors import InputError


def cannot_express(path: Path, line: int, field: str, option: str) -> InputError:
    cause = (
        f"{option} cannot be imported as it stands. Change it in a copy of the files, or take "
        "their data into a simpler model, with --lengths-only or with --model catch-at-age"
    )
    return InputError(path, f"line {line} ({field})", cause)
