"""The JSON schema by which an editor completes and checks a stock file."""

from collections.abc import Mapping
from typing import Any

from pydantic.json_schema import models_json_schema

from catchbook import models
from catchbook.released_names.tables import earlier_keys
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import Stock

# Pydantic keeps its own names for the limits of a number that has a validator.
_LIMITS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


def stock_schema(settings_of: Mapping[str, type[Stock]]) -> Tree:
    """A file is held to the settings of the model that it names. A plug-in's is not checked."""
    roots, schema = models_json_schema(
        [(settings, "validation") for settings in settings_of.values()]
    )
    by_model = {name: roots[settings, "validation"] for name, settings in settings_of.items()}
    cases: list[Tree] = [
        {"if": {"properties": {"model": {"const": name}}, "required": ["model"]}, "then": root}
        for name, root in by_model.items()
    ]
    names_no_model = {"not": {"required": ["model"]}}
    inherits_its_model = {
        "if": {"required": ["extends"]},
        "then": {"anyOf": list(by_model.values())},
        "else": by_model[models.DEFAULT],
    }
    cases.append({"if": names_no_model, "then": inherits_its_model})
    groups = {name: _as_written(group) for name, group in schema["$defs"].items()}
    return {"allOf": cases, "$defs": groups}


def _as_written(group: Tree) -> Tree:
    """A group as a file may give it, before the files that it extends are merged in.

    So nothing is required, null drops an inherited group, and an analysis may be a plain switch.
    """
    group = {key: value for key, value in _in_standard_words(group).items() if key != "required"}
    if group.get("type") == "object":
        for setting, form in list(group["properties"].items()):
            for key in earlier_keys(setting):
                group["properties"][key] = form | {"description": f"Now called `{setting}`."}
        is_analysis = "enabled" in group["properties"]
        group["type"] = ["object", "null", "boolean"] if is_analysis else ["object", "null"]
    return group


def _in_standard_words(part: Any) -> Any:
    if isinstance(part, list):
        return [_in_standard_words(inner) for inner in part]
    if not isinstance(part, dict):
        return part
    # Without required keys, a value can fit several forms of a setting.
    words = _LIMITS | {"oneOf": "anyOf"}
    return {words.get(key, key): _in_standard_words(value) for key, value in part.items()}
