"""Picking and joining the draws of a future stock."""

from collections.abc import Sequence
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

Part = TypeVar("Part", bound=Any)
# The fields that hold one number for each draw. The others hold a row for each.
_SCALAR_FIELDS = {
    *("r0", "kappa", "unfished_per_recruit", "sigma_r", "bias_correction"),
    *("last_f", "target_f", "recent_catch", "catch", "surveyed_recruits"),
    *("lasting_share", "persistence", "level", "level_variance", "fewest_parents"),
    "spr_target",
}


def combined(parts: Sequence[Part], counts: Sequence[int], kept: np.ndarray | slice) -> Part:
    """Dataclasses with `counts` draws each, stacked field by field, keeping the draws `kept`.

    Every array gets a row for each draw, even one that the draws of a part had shared.
    """

    def stacked(values: Sequence[Any], is_scalar: bool = False) -> Any:
        first = values[0]
        if is_dataclass(first):
            return combined(values, counts, kept)
        if isinstance(first, dict):
            return {key: stacked([value[key] for value in values]) for key in first}
        if not isinstance(first, np.ndarray | float):
            return first
        row_shape = () if is_scalar else np.atleast_1d(first).shape[-1:]
        rows = [
            np.broadcast_to(value, (count, *row_shape))
            for value, count in zip(values, counts, strict=True)
        ]
        return np.concatenate(rows)[kept]

    fields = {
        name: stacked([getattr(part, name) for part in parts], name in _SCALAR_FIELDS)
        for name in vars(parts[0])
    }
    return replace(parts[0], **fields)
