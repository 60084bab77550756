"""Length-SRA's settings class, and the settings that the authors' files carry."""

from catchbook.model_parts.lengths.archive_settings import with_file_settings

from .settings.stock import LengthSraStock
from .study.scenarios import resolve_scenarios
from .study.settings import LengthSraStudy

__all__ = ["SETTINGS", "STUDY", "resolve_scenarios", "with_file_settings"]

SETTINGS = LengthSraStock
STUDY = LengthSraStudy
