"""What a document was made with, besides its results."""

from typing import Any

from catchbook.settings.section import Section


class BuildRecord(Section):
    """What every document of a build shares. Files are given with their checksums."""

    templates: dict[str, str]
    own_templates: list[str]
    renderer: str
    seed: int
    versions: dict[str, str]


class StockRecord(Section):
    """What the plan knows of one stock. Files are given with their checksums."""

    texts: dict[str, str]
    """The user's prose and bibliography files, by their settings."""
    text_files: dict[str, str]
    data_files: dict[str, str]
    source_code: str
    warnings: list[str]
    """Those that its settings and data earned before any fit."""
    coverage: dict[str, Any] | None
    """Its estimator's record on simulated stocks."""
