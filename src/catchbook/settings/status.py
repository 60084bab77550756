"""The reference points against which a stock's status is stated."""

from itertools import combinations
from typing import Any, Literal, Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import OpenFraction, Positive
from catchbook.settings.section import Idle, Section

_BIOMASS_POINTS = ("blim", "bpa", "msy_btrigger")
_POINTS = (*_BIOMASS_POINTS, "fmsy", "fmsy_range", "fpa", "flim")
NAMES = {"blim": "Blim", "bpa": "Bpa", "msy_btrigger": "MSY Btrigger"}
NAMES |= {"fmsy": "FMSY", "fpa": "Fpa", "flim": "Flim"}
# Each point, and those that it cannot exceed.
_ORDERS = (("blim", "bpa"), ("blim", "msy_btrigger"), ("fmsy", "flim"), ("fpa", "flim"))


class Status(Section):
    basis: Literal["unfished", "absolute"] = "unfished"
    """Shares of the unfished stock, or ICES's absolute points. Giving one of those sets it."""
    target: OpenFraction = 0.4
    """The target: of depletion, or of the SPR in a model without years."""
    limit: OpenFraction = 0.1
    """The limit."""
    blim: Positive | None = None
    """Blim, the spawning biomass below which recruitment is impaired, in the biomass unit."""
    bpa: Positive | None = None
    """Bpa, the estimate of spawning biomass at which the stock is very likely above Blim."""
    msy_btrigger: Positive | None = None
    """MSY Btrigger, the spawning biomass below which the advice rule lowers F."""
    fmsy: Positive | None = None
    """FMSY, as Fbar. With it, the catch scenarios open with the advice."""
    fmsy_range: tuple[Positive, Positive] | None = None
    """FMSY lower and FMSY upper."""
    fpa: Positive | None = None
    """Fpa, the greatest Fbar that keeps the risk of falling below Blim to 5%."""
    flim: Positive | None = None
    """Flim, the Fbar that takes the stock to Blim in the long term."""

    @property
    def is_absolute(self) -> bool:
        return self.basis == "absolute"

    @property
    def has_points(self) -> bool:
        """Whether any absolute point is given."""
        return any(getattr(self, name) for name in _POINTS)

    @property
    def quantity(self) -> str:
        """What status is stated in, in a model with years."""
        return "spawning_biomass" if self.is_absolute else "depletion"

    @property
    def lines(self) -> dict[str, float]:
        """The `target` and the `limit` of that quantity, as far as they are given."""
        if not self.is_absolute:
            return {"target": self.target, "limit": self.limit}
        lines = {"target": self.msy_btrigger or self.bpa, "limit": self.blim}
        return {name: line for name, line in lines.items() if line}

    @property
    def biomass_points(self) -> dict[float, str]:
        """Their names by their values, from the lowest up. Equal ones share an entry."""
        return self._named(_BIOMASS_POINTS)

    @property
    def f_points(self) -> dict[float, str]:
        return self._named(("fmsy", "fpa", "flim"))

    def _named(self, points: tuple[str, ...]) -> dict[float, str]:
        values = sorted({getattr(self, point) for point in points} - {None})
        return {
            value: " = ".join(NAMES[point] for point in points if getattr(self, point) == value)
            for value in values
        }

    def idle(self) -> Idle:
        if self.is_absolute:
            yield "target", "status is stated against absolute reference points"
            yield "limit", "status is stated against absolute reference points"

    @model_validator(mode="before")
    @classmethod
    def _basis_of_the_points(cls, given: Any) -> Any:
        if isinstance(given, dict) and any(given.get(name) for name in _POINTS):
            return {"basis": "absolute", **given}
        return given

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.limit >= self.target:
            raise SettingError("limit", "this should be below the target")
        if self.has_points and not self.is_absolute:
            raise SettingError("basis", "absolute reference points need the basis `absolute`")
        for lower, higher in _ORDERS:
            low, high = getattr(self, lower), getattr(self, higher)
            if low and high and low > high:
                raise SettingError(higher, f"this should not be below {NAMES[lower]}, {low:g}")
        if self.fmsy_range:
            in_order = [self.fmsy_range[0], self.fmsy or self.fmsy_range[0], self.fmsy_range[1]]
            if any(low > high for low, high in combinations(in_order, 2)):
                raise SettingError("fmsy_range", "this should run from below FMSY to above it")
        return self


class AbsoluteStatus(Status):
    """For a model that has no unfished stock."""

    basis: Literal["absolute"] = "absolute"
    """This model estimates no unfished stock, so its reference points are absolute."""
