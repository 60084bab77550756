"""The catch-at-length model's settings class, and the settings that an archive carries."""

from catchbook.model_parts.lengths.archive_settings import with_file_settings

from .settings.stock import CatchAtLengthStock

__all__ = ["SETTINGS", "with_file_settings"]

SETTINGS = CatchAtLengthStock
