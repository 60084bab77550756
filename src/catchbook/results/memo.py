"""The one store of work that need not be repeated. Deleting it costs nothing but time."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from catchbook.results.storage import fingerprint, plain, read_json_or_empty, write_json

FOLDER = Path("results/.cache")


@dataclass(frozen=True)
class Memo:
    """A value that holds for as long as `depends_on` stays the same."""

    path: Path
    depends_on: object

    def recall(self) -> Any:
        """The value, or None if it is missing, damaged or out of date."""
        stored = read_json_or_empty(self.path)
        value = stored.get("value")
        return value if stored.get("seal") == self._seal(value) else None

    def keep(self, value: Any) -> None:
        write_json(self.path, {"seal": self._seal(plain(value)), "value": value})

    def _seal(self, value: Any) -> str:
        return fingerprint([self.depends_on, value])
