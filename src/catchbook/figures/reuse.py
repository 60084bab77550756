"""Draw a figure again only if its code, or a result that it asked for, has changed."""

import hashlib
import io
import pickle
from collections.abc import Callable
from inspect import ismethod
from pathlib import Path
from typing import Any

from catchbook.results.storage import file_checksum, read_cached, write_bytes, write_json

# An attribute of the results, with its arguments if it is a method.
Question = tuple[str, tuple[str, ...] | None]


def _digest(value: Any) -> str:
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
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
            self.traceable &= not keywords and all(isinstance(each, str) for each in arguments)
            return value(*arguments, **keywords)

        return call


class Gallery:
    """The figures that were last drawn of one stock or study."""

    def __init__(self, results: Any, code: str, store: Path) -> None:
        self._results = results
        self._store = store
        self._version = [code, results.settings["simulated"]]
        self._answers: dict[Question, str] = {}

    def show(self, make: Callable[[Any], Any], folder: Path, name: str) -> dict[str, str] | None:
        """Put the figure in `folder`, and give its caption and alt text. Some do not apply."""
        record = self._store / f"{name}.json"
        kept = self._store / f"{name}.png"
        if entry := self._still_right(record, kept):
            write_bytes(folder / kept.name, kept.read_bytes())
            print(f"{name}: unchanged")
            return entry
        watched = _Watched(self._results)
        if not (chart := make(watched)):
            return None
        entry = dict(chart.save(folder, name, self._results.settings["simulated"]))
        print(f"{name}: drawn")
        if watched.traceable:
            write_bytes(kept, (folder / kept.name).read_bytes())
            asked = [[*question, self._answer(*question)] for question in watched.asked]
            facts = {"version": self._version, "image": file_checksum(kept), "asked": asked}
            write_json(record, {**facts, "entry": entry})
        return entry

    def _still_right(self, record: Path, kept: Path) -> dict[str, str] | None:
        last = read_cached(record)
        if not (last and kept.is_file()):
            return None
        # In the order asked, so that nothing is read which the figure would now pass over.
        same = (last["version"], last["image"]) == (self._version, file_checksum(kept)) and all(
            self._answer(name, arguments) == answer for name, arguments, answer in last["asked"]
        )
        return dict(last["entry"]) if same else None

    def _answer(self, name: str, arguments: tuple[str, ...] | None) -> str:
        question = (name, None if arguments is None else tuple(arguments))
        if question not in self._answers:
            value = getattr(self._results, name)
            self._answers[question] = _digest(value if arguments is None else value(*arguments))
        return self._answers[question]
