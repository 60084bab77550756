"""The fishing histories and selectivities of the paper's study, and a study's settings."""

from typing import Annotated, Any, Literal

from pydantic import Field

from catchbook.model_parts.lengths.settings import Estimator
from catchbook.settings import limits
from catchbook.settings.fields import Fraction, Name, NonNegative, OpenFraction, Positive
from catchbook.settings.section import ByShape, Section
from catchbook.settings.study import Study
from catchbook.settings.tables import Bins


def _held(*spells: tuple[float, int]) -> list[float]:
    return [rate for rate, years in spells for _ in range(years)]


HISTORIES = {
    "contrast": _held((0.1, 2), (0.2, 2), (0.3, 3), (0.4, 2), (0.5, 4),
                      (0.3, 3), (0.2, 1), (0.15, 3), (0.1, 10)),
    "one-way-trip": _held((0.1, 6), (0.2, 6), (0.3, 6), (0.4, 6), (0.5, 6)),
    "ramp": _held((0.1, 10), (0.2, 8), (0.25, 2), (0.29, 10)),
}  # fmt: skip
PAPER_LINF = 68
# The authors' blocks survive only for a fish of L∞ 50; 1.36 carries them to the paper's 68.
_LOCATIONS = (32, 28, 22, 18, 18, 22, 28, 32, 32, 32, 32, 22, 28, 24, 20)
_DOMES = (1e-4, 1e-4, 1e-3, 0.03, 0.05, 0.1, 0.1, 0.1, 0.1, 0.07, 0.03, 1e-3, 1e-3, 1e-3, 1e-3)
SELECTIVITIES = {
    "constant": [(32.0, 0.9, 1e-4)],
    "time-varying": [(1.36 * b, 0.7 / 1.36, g) for b, g in zip(_LOCATIONS, _DOMES, strict=True)],
}


class Scenario(Section):
    exploitation: Annotated[
        Literal["contrast", "one-way-trip", "ramp"]
        | Annotated[list[Fraction], Field(min_length=5, max_length=limits.YEARS)],
        ByShape("one of the paper's histories, or a rate for each year"),
    ] = "contrast"
    """One of the paper's histories, or a list of yearly rates."""
    selectivity: Annotated[
        Literal["constant", "time-varying"]
        | Annotated[list[tuple[Positive, Positive, OpenFraction]], Field(min_length=1)],
        ByShape("one of the paper's patterns, or blocks of [b, d, g]"),
    ] = "constant"
    """One of the paper's patterns, scaled to the stock's L∞; or Thompson's [b, d, g] by block."""
    catch_error: NonNegative = 0.1
    """The standard deviation of multivariate logistic error on catch at length."""
    index_error: Positive = 0.2
    """The standard deviation of lognormal error on each index. The fit assumes the same."""
    assumed: dict[str, Any] = {}
    """What the fit wrongly assumes, as an override like a sensitivity run's."""
    same_draws_as: Name | None = None
    """Another scenario whose random numbers this one shares, so that the two compare closely."""


PAPER_SCENARIOS = {
    selectivity_code + history_code: Scenario(exploitation=history, selectivity=selectivity)
    for selectivity_code, selectivity in zip("CV", SELECTIVITIES, strict=True)
    for history_code, history in zip("COR", HISTORIES, strict=True)
}


class LengthSraStudy(Study):
    bins: Bins | None = None
    """The length bins. Default: those of the `stock`."""
    estimators: Annotated[list[Estimator], Field(min_length=1)] = ["published"]
    """The estimators, each fitted to the same data."""
    scenarios: Annotated[dict[Name, Scenario], Field(min_length=1)] = PAPER_SCENARIOS
    """Scenarios by name. Default: the paper's six, CC, CO, CR, VC, VO and VR."""
