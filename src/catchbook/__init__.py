"""Catchbook: from fisheries data to stock assessment documents. See docs/python.md."""

import sys
from typing import TYPE_CHECKING, Any

from catchbook.errors import InputError
from catchbook.released_names import ReleasedNames

if TYPE_CHECKING:
    from catchbook.api import build, check, compare, fit, import_stock, init, load, scaffold

__all__ = [
    "InputError",
    "build",
    "check",
    "compare",
    "fit",
    "import_stock",
    "init",
    "load",
    "scaffold",
]

sys.meta_path.insert(0, ReleasedNames())


def __getattr__(name: str) -> Any:
    # Loaded on first use, because every job and every Snakefile imports this package.
    if name in __all__:
        from catchbook import api

        return getattr(api, name)
    raise AttributeError(f"module 'catchbook' has no attribute {name!r}")
