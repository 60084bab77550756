"""Stock-recruit settings: R₀, and productivity as κ or as steepness."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.population.stock_recruit import compensation
from catchbook.settings.fields import Number, Positive
from catchbook.settings.population.life_history import Estimated, FixedOrEstimated
from catchbook.settings.section import ByShape, Section


class SteepnessPrior(Section):
    median: Annotated[Number, Field(gt=0.2)]
    """The prior median of steepness."""
    sd: Positive
    """Its standard deviation, carried over to ln κ by the delta method."""


KAPPA_BOUNDS = (1.05, 1000.0)


class Recruitment(Section):
    curve: Literal["beverton-holt", "ricker"] = "beverton-holt"
    """The stock-recruit curve."""
    sigma: Annotated[Positive, Field(le=3)]
    """The standard deviation of log recruitment deviations, σR."""
    r0: FixedOrEstimated = Estimated()
    """Unfished recruitment: a fixed number, or a prior and bounds."""
    kappa: FixedOrEstimated | None = None
    """The compensation ratio: a fixed number, or a prior and bounds (by default 1.05 to 1000)."""
    steepness: (
        Annotated[
            Annotated[Number, Field(gt=0.2)] | SteepnessPrior,
            ByShape("a fixed number, or a median and sd"),
        ]
        | None
    ) = None
    """In place of `kappa`: a fixed number, or a prior."""

    @model_validator(mode="after")
    def _one_productivity(self) -> Self:
        if (self.kappa is None) == (self.steepness is None):
            raise ValueError("give either `kappa` or `steepness`, and set the other to null")
        if self.curve != "ricker" and (self._steepness or 0) >= 1:
            raise SettingError("steepness", "Beverton-Holt steepness should be below 1")
        kappa = self.kappa
        values = (
            [kappa.median, kappa.lower, kappa.upper] if isinstance(kappa, Estimated) else [kappa]
        )
        if any(value is not None and value <= 1 for value in values):
            raise SettingError("kappa", "κ should be above 1; is this a steepness, or ln κ?")
        return self

    @property
    def _steepness(self) -> float | None:
        return (
            self.steepness.median if isinstance(self.steepness, SteepnessPrior) else self.steepness
        )

    @property
    def compensation(self) -> float | Estimated:
        """κ, whichever way it was given."""
        if self.kappa is not None:
            return self.kappa
        h = self._steepness
        assert h is not None
        kappa = float(compensation(self.curve, h))
        if not isinstance(self.steepness, SteepnessPrior):
            return kappa
        slope_of_log_kappa = 1.25 / h if self.curve == "ricker" else 1 / (h * (1 - h))
        return Estimated(median=kappa, log_sd=self.steepness.sd * slope_of_log_kappa)
