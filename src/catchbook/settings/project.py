"""The project's own settings: config/config.yaml."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, get_args

from catchbook.errors import InputError, SettingError
from catchbook.settings.fields import Name, Whole
from catchbook.settings.section import Section
from catchbook.settings.yaml_file import YamlFile, validate

CONFIG_FILE = Path("config/config.yaml")
STOCKS_FOLDER = Path("config/stocks")
STUDIES_FOLDER = Path("config/studies")
VALIDATION_FILE = "config/validation.yaml"
Format = Literal["html", "pdf", "docx"]
FORMATS: tuple[Format, ...] = get_args(Format)


class ProjectSettings(Section):
    stocks: list[Name] | None = None
    """The stocks of the default target, by file name in config/stocks. Default: all of them."""
    seed: Whole = 1
    """The seed behind every random choice."""
    renderer: Literal["auto", "quarto", "pandoc"] = "auto"
    """`auto` uses Quarto if it is on the PATH, and otherwise pandoc and typst."""
    formats: list[Format] = list(FORMATS)
    """The document formats to build."""
    mirrors: list[str] = ["../shared/data"]
    """Folders that hold published files as `<stock>/<file>`, tried before downloading."""


def read_project_settings(
    root: Path, overrides: Mapping[str, Any] | None = None
) -> ProjectSettings:
    path = root / CONFIG_FILE
    file = YamlFile.read(path) if path.exists() else YamlFile(path, {}, {})
    try:
        return validate(ProjectSettings, {**file.tree, **(overrides or {})})
    except SettingError as error:
        if overrides and error.path[0] in overrides:
            raise InputError("--config", f"setting {error.path[0]}", error.cause) from None
        raise file.locate(error) from None
