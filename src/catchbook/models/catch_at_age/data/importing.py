"""Other programs' stocks as this model's settings and tables."""

from .imports.asap import from_asap
from .imports.lowestoft import from_lowestoft
from .imports.synthesis import from_synthesis

__all__ = ["from_asap", "from_lowestoft", "from_synthesis"]
