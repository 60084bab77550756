"""Partial overrides of a settings tree: new values, and `{times: x}` on the old ones."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from catchbook.errors import SettingError

Tree = dict[str, Any]
"""Settings as plain data: before they are validated, or on their way into a model."""
SettingPath = tuple[str, ...]
EVERY = "*"
ESTIMATE = "estimate"
NOTHING_TO_MULTIPLY = "`times` needs a number to multiply, and this has none"


def merged(base: Mapping[str, Any], override: Mapping[str, Any]) -> Tree:
    """`override` laid over `base`. Groups merge; lists, values and null replace."""
    result = dict(base)
    for key, value in override.items():
        both_groups = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if both_groups else value
    return deepcopy(result)


def value_at(tree: Any, path: SettingPath) -> Any:
    for key in path:
        tree = tree.get(key) if isinstance(tree, Mapping) else None
    return tree


def with_value(tree: Mapping[str, Any], path: SettingPath, value: Any) -> Tree:
    for key in reversed(path):
        value = {key: value}
    return merged(tree, value)


def changes_in(
    override: Mapping[str, Any], base: Any, path: SettingPath = ()
) -> Iterator[tuple[SettingPath, Any]]:
    """Each single change that an override makes, with `*` spelt out as every name in `base`."""
    for key, value in override.items():
        for name in list(base or {}) if key == EVERY and isinstance(base, Mapping) else [key]:
            if isinstance(value, Mapping) and value and not is_factor(value):
                yield from changes_in(value, value_at(base, (name,)), (*path, name))
            else:
                yield (*path, name), value


def is_factor(value: Any) -> bool:
    return isinstance(value, Mapping) and set(value) == {"times"}


def factor_of(path: SettingPath, change: Mapping[str, Any]) -> float:
    factor = change["times"]
    if isinstance(factor, bool) or not isinstance(factor, int | float) or not factor > 0:
        raise SettingError(path, f"`times` should be a number above 0 (found {factor!r})")
    return float(factor)


def scaled(value: Any, factor: float) -> Any:
    """A number, a list of numbers or a table's `factor` times `factor`; None for anything else."""
    if isinstance(value, Mapping) and "factor" in value:
        return {**value, "factor": value["factor"] * factor}
    if isinstance(value, list) and all(isinstance(item, int | float) for item in value):
        return [item * factor for item in value]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value * factor
    return None


def overridden(base: Tree, override: Mapping[str, Any]) -> Tree:
    """`base` with every change made. Unlike a stock's runs, it has no estimate to wait for."""
    tree = base
    for path, change in changes_in(override, base):
        if (
            is_factor(change)
            and (change := scaled(value_at(base, path), factor_of(path, change))) is None
        ):
            raise SettingError(path, NOTHING_TO_MULTIPLY)
        tree = with_value(tree, path, change)
    return tree
