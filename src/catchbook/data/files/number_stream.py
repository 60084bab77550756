"""ADMB-style files: numbers in a fixed order, where `#` starts a comment and lines mean nothing."""

import math
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from catchbook.errors import InputError
from catchbook.settings.text_files import read_text

Rule = tuple[Callable[[float], bool], str]
POSITIVE: Rule = (lambda value: value > 0, "be above 0")
NON_NEGATIVE: Rule = (lambda value: value >= 0, "be 0 or more, not negative")
WHOLE: Rule = (float.is_integer, "be a whole number")
SHARE: Rule = (lambda value: 0 <= value <= 1, "be from 0 to 1")
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def between(lowest: int, highest: int) -> Rule:
    return (
        lambda value: value.is_integer() and lowest <= value <= highest,
        f"be a whole number from {lowest:,} to {highest:,}",
    )


class NumberStream:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.position = 0
        self.lines: dict[str, int] = {}
        """Where each field was last read, for faults that only show later."""
        self.tokens = [
            (token, number)
            for number, line in enumerate(read_text(path).text.split("\n"), start=1)
            for token in line.partition("#")[0].split()
        ]

    @property
    def line(self) -> int:
        """That of the number last read."""
        return self.tokens[max(self.position - 1, 0)][1] if self.tokens else 1

    def error(self, field: str, cause: str) -> InputError:
        return InputError(self.path, f"line {self.line} ({field})", cause)

    def word(self, field: str) -> str:
        if self.position == len(self.tokens):
            cause = f"the file ends here, after {self.position:,} numbers; it is truncated"
            raise self.error(field, cause)
        self.position += 1
        self.lines[field.partition(",")[0]] = self.line
        return self.tokens[self.position - 1][0]

    def line_width(self) -> int:
        """How many values are left on the line of the next one."""
        end = self.position
        tokens = self.tokens
        while end < len(tokens) and tokens[end][1] == tokens[self.position][1]:
            end += 1
        return end - self.position

    def number(self, field: str, rule: Rule | None = None) -> float:
        token = self.word(field)
        if not NUMBER.fullmatch(token) or not math.isfinite(value := float(token)):
            raise self.error(field, f"{token[:40]!r} is not a number")
        if rule:
            is_met, requirement = rule
            if not is_met(value):
                raise self.error(field, f"this should {requirement} (found {token})")
        return value

    def whole(self, field: str, rule: Rule | None = WHOLE) -> int:
        return int(self.number(field, rule))

    def numbers(self, field: str, count: int, rule: Rule | None = None) -> list[float]:
        return [self.number(f"{field}, value {n + 1} of {count}", rule) for n in range(count)]

    def rows(
        self, field: str, labels: Iterable[int], count: int, rule: Rule | None = None
    ) -> dict[int, list[float]]:
        return {label: self.numbers(f"{field} of {label}", count, rule) for label in labels}

    def end(self) -> None:
        if self.position < len(self.tokens):
            raise self.error("end", "the file should end here; a value is extra above")

    def end_mark(self, mark: int, stray: str | None = None) -> None:
        last_number = self.number("end mark")
        if last_number != mark or any(token != stray for token, _ in self.tokens[self.position :]):
            cause = f"the file should end here with {mark}; a value is missing or extra above"
            raise self.error("end mark", cause)
