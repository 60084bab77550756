"""Every format that catch at age imports."""

from catchbook.importing.asap.translator import from_asap
from catchbook.importing.lowestoft.translator import from_lowestoft
from catchbook.importing.synthesis.translator.to_catch_at_age import from_synthesis

__all__ = ["from_asap", "from_lowestoft", "from_synthesis"]
