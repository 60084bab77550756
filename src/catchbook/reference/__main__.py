"""The reference of every setting, written from the settings classes themselves."""

import json
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from catchbook import models
from catchbook.reference.schema import stock_schema
from catchbook.results.storage import write_text
from catchbook.settings.bundle import BUNDLE
from catchbook.settings.project import ProjectSettings
from catchbook.settings.stock import Stock
from catchbook.settings.yaml_file import sections_in

_INTRODUCTION = """\
# Settings

`config.yaml` holds the project's settings, `stocks/<stock>.yaml` one stock's, and
`studies/<study>.yaml` a simulation study's. An unknown key is an error.
A stock file's first line names `stock.schema.json`, by which an editor with YAML support completes
and checks it. `catchbook scaffold` adds the schema to an older project. For how the settings work
together, see [Your data](../docs/data.md) and [Runs and caching](../docs/workflow.md).

This page is generated from the code by `python -m catchbook.reference`. A setting marked
required is required only where its group is given. A group that recurs is listed once.
"""


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [str(choice) for choice in get_args(annotation)]
    if get_origin(annotation) is dict:
        return []
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if (
        isinstance(field.default, BaseModel)
        or field.default in (None, [])
        or isinstance(field.default, dict)
    ):
        return ""
    return f"`{json.dumps(field.default)}`".replace('"', "")


def _rows(
    section: type[BaseModel], prefix: str, seen: dict[type, str], skip: Any = ()
) -> Iterator[str]:
    for name, field in section.model_fields.items():
        if name in skip:
            continue
        if not field.description:
            raise ValueError(f"{prefix}{name} has no description")
        text = " ".join(field.description.split())
        choices = [f"`{choice}`" for choice in _choices(field.annotation)]
        if len(choices) > 1:
            text += f" One of {', '.join(choices)}."
        groups = sections_in(field.annotation)
        if repeated := [seen[group] for group in groups if group in seen]:
            text += f" Its settings are those of `{repeated[0]}`."
        yield f"| `{prefix}{name}` | {_default(field)} | {text.replace('|', '&#124;')} |"
        path = f"{prefix}{name}{'.<name>' if get_origin(field.annotation) is dict else ''}"
        for group in groups:
            if group not in seen:
                seen[group] = path
                yield from _rows(group, f"{path}.", seen)


def _part(title: str, section: type[BaseModel], skip: Any = ()) -> str:
    rows = "\n".join(_rows(section, "", {}, skip))
    return f"\n## {title}\n\n| Setting | Default | Meaning |\n|---|---|---|\n{rows}\n"


def _inherited(section: type[Stock]) -> list[str]:
    """The settings that a model takes from every stock's without change."""
    fields = section.model_fields
    return [
        name
        for name, field in Stock.model_fields.items()
        if fields[name].annotation == field.annotation
    ]


def generated_files() -> dict[str, str]:
    built_in = [
        name for name, package in models.installed().items() if package.startswith("catchbook.")
    ]
    definitions = {
        name: models.find(name).load("definition") for name in sorted(built_in, reverse=True)
    }
    classes = {name: definition.SETTINGS for name, definition in definitions.items()}
    page = _INTRODUCTION + _part("The project", ProjectSettings) + _part("Every stock", Stock)
    for name, section in classes.items():
        page += _part(f"Stocks with `model: {name}`", section, _inherited(section))
    for name, definition in definitions.items():
        if study := getattr(definition, "STUDY", None):
            page += _part(f"Studies with `model: {name}`", study)
    schema = json.dumps(stock_schema(classes), ensure_ascii=False, indent=1)
    return {"config/README.md": page, "config/stock.schema.json": schema + "\n"}


if __name__ == "__main__":
    for name, content in generated_files().items():
        write_text(BUNDLE / name, content)
