"""Draw a figure again only if its code, or a result that it asked for, has changed."""

import hashlib
import io
import pickle
from base64 import b64decode, b64encode
from collections.abc import Callable
from inspect import ismethod
from pathlib import Path
from typing import Any

from catchbook.results.memo import Memo
from catchbook.results.storage import write_bytes

# An attribute of the results, with its arguments if it is a method.
Question = tuple[str, tuple[str, ...] | None]


class _OrderedPickler(pickle.Pickler):
    def persistent_id(self, value: Any) -> list[Any] | None:
        """A set's own order differs from one process to the next, and all settings hold a set."""
        return sorted(value, key=repr) if isinstance(value, set | frozenset) else None


def _digest(value: Any) -> str:
    stream = io.BytesIO()
    pickler = _OrderedPickler(stream)
    pickler.fast = True  # so that equal values give equal bytes, whether shared or copied
    pickler.dump(value)
    return hashlib.sha256(stream.getvalue()).hexdigest()


class _Watched:
    """Stands for the results, and notes what is asked of them."""

    def __init__(self, results: Any) -> None:
        self._results = results
        self.asked: dict[Question, None] = {}
        self.traceable = True

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._results, name)
        if not ismethod(value):
            self.asked[name, None] = None
            self.traceable &= not isinstance(value, Path) and name != "counterparts"
            return value

        def call(*arguments: Any, **keywords: Any) -> Any:
            self.asked[name, arguments] = None
            self.traceable &= not keywords and all(
                isinstance(argument, str) for argument in arguments
            )
            return value(*arguments, **keywords)

        return call


class Gallery:
    """The figures that were last drawn of one stock or study."""

    def __init__(self, results: Any, code: str, store: Path) -> None:
        self._results = results
        self._store = store
        self._code = code
        self._is_simulated = results.settings["simulated"]
        self._answers: dict[Question, str] = {}

    def show(self, make: Callable[[Any], Any], folder: Path, name: str) -> dict[str, str] | None:
        """Put the figure in `folder`, and give its caption and alt text. Some do not apply."""
        image = folder / f"{name}.png"
        memo = Memo(self._store / f"{name}.json", depends_on=[self._code, self._is_simulated])
        if (last := memo.recall()) and self._has_same_answers(last["asked"]):
            write_bytes(image, b64decode(last["image"]))
            print(f"{name}: unchanged")
            return dict(last["entry"])
        watched = _Watched(self._results)
        if not (chart := make(watched)):
            return None
        entry = dict(chart.save(folder, name, self._is_simulated))
        print(f"{name}: drawn")
        if watched.traceable:
            asked = [[*question, self._answer(*question)] for question in watched.asked]
            memo.keep(
                {"asked": asked, "entry": entry, "image": b64encode(image.read_bytes()).decode()}
            )
        return entry

    def _has_same_answers(self, asked: list[Any]) -> bool:
        # In the order asked, so that nothing is read which the figure would now pass over.
        return all(self._answer(name, arguments) == answer for name, arguments, answer in asked)

    def _answer(self, name: str, arguments: tuple[str, ...] | None) -> str:
        question = (name, None if arguments is None else tuple(arguments))
        if question not in self._answers:
            value = getattr(self._results, name)
            self._answers[question] = _digest(value if arguments is None else value(*arguments))
        return self._answers[question]
