"""The fixed effects: what each kind means, and each one's place in the vector."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

import numpy as np

from catchbook.errors import SettingError
from catchbook.inference.problem import Parameter
from catchbook.wording import listed

NONE = -1
"""The position of a parameter that does not exist. The equations read it as zero."""


@dataclass(frozen=True)
class Kind:
    scale: Literal["log", "atanh", "linear"]
    """The search runs on this scale."""
    start: float
    """On that scale, as are the rest."""
    spread: float = 0.5
    saturates: bool = False
    reach: float = math.inf
    """It is bounded at plus and minus this."""

    def to_scale(self, value: float) -> float:
        if self.scale == "linear":
            return value
        return math.log(value) if self.scale == "log" else math.atanh(value)

    def from_scale(self, value: np.ndarray) -> np.ndarray:
        if self.scale == "linear":
            return value
        return np.exp(value) if self.scale == "log" else np.tanh(value)


_F_SD = Kind("log", -1.4, saturates=True, reach=30)
_SD = Kind("log", -0.7, saturates=True, reach=30)
_CORRELATION = Kind("atanh", 0.5, spread=1, saturates=True, reach=15)
KINDS = {
    "q": Kind("log", 0, spread=0.3),
    "power": Kind("log", 0, spread=0.02),
    "sd": _SD,
    "extra_sd": Kind("log", 0, spread=1, saturates=True, reach=30),
    "variance_link": Kind("log", 0, spread=0.1, saturates=True, reach=30),
    "correlation_step": Kind("log", 0, spread=1, saturates=True, reach=30),
    "correlation_factor": Kind("linear", 0, spread=1, reach=10),
    "catch_multiplier": Kind("log", 0, spread=0.3),
    "n_sd": _SD,
    "f_sd": _F_SD,
    "f_correlation": _CORRELATION,
    "f_pattern_sd": _F_SD,
    "f_pattern_persistence": _CORRELATION,
    "f_pattern_intercept": Kind("linear", 0, spread=0.1),
    "f_level_sd": _F_SD,
    "f_level_persistence": _CORRELATION,
    "f_level_intercept": Kind("linear", 0, spread=0.2),
    "median_recruitment": Kind("log", 0),
    "recruitment_persistence": _CORRELATION,
    "recruits_per_spawner": Kind("log", 0, saturates=True),
    "density_dependence": Kind("log", 0, spread=1, saturates=True),
    "breakpoint": Kind("log", 0, saturates=True),
}


def kind_of(name: str) -> Kind:
    return KINDS[name.partition(":")[0]]


class FixedEffects:
    """Each is named `<kind>` or `<kind>:<label>`. A name that is asked for twice is shared."""

    def __init__(self) -> None:
        self.positions: dict[str, int] = {}

    def position(self, kind: str, label: str = "") -> int:
        name = f"{kind}:{label}" if label else kind
        return self.positions.setdefault(name, len(self.positions))

    def parameters(
        self, starts: Mapping[int, float], fixed: Mapping[str, float], unseen: Iterable[int]
    ) -> list[Parameter]:
        """`starts` replace those of the kinds. The `unseen`, which meet no data, are held."""
        held = self.held(fixed)
        without_data = set(unseen)
        parameters = []
        for name, position in self.positions.items():
            kind = kind_of(name)
            parameters.append(
                Parameter(
                    name=name if kind.scale == "linear" else f"{kind.scale}_{name}",
                    start=held.get(name, starts.get(position, kind.start)),
                    spread=kind.spread,
                    free=name not in held and position not in without_data,
                    lower=-kind.reach,
                    upper=kind.reach,
                    saturates=kind.saturates,
                )
            )
        return parameters

    def held(self, fixed: Mapping[str, float]) -> dict[str, float]:
        """The values of the setting `fixed`, on the scale of the search."""
        held = {}
        for name, value in fixed.items():
            if name not in self.positions:
                nearest = get_close_matches(name, self.positions, 4, cutoff=0)
                cause = f"there is no such parameter; the nearest are {listed(nearest)}"
                raise SettingError(("fixed", name), cause)
            try:
                held[name] = kind_of(name).to_scale(value)
            except ValueError:
                allowed = "above 0" if kind_of(name).scale == "log" else "between −1 and 1"
                raise SettingError(("fixed", name), f"this should be {allowed}") from None
        return held
