"""The settings of the closed loop: its worlds, and the procedures that are tried in them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.analyses import Analysis
from catchbook.settings.fields import Count, Name, NonNegative, Number, OpenFraction, Positive
from catchbook.settings.section import Idle, Section


class World(Section):
    run: Name | None = None
    """The sensitivity run that is true. Default: the base, as its advice distribution has it."""
    selectivity_shift: Annotated[Number, Field(ge=-20, le=20)] = 0
    """Years of age by which fishing moves to older fish, over the first half of the years."""
    autocorrelation: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """That of log recruitment about the curve. Default: recruitment is as in the projections."""
    catch_bias: Positive = 1
    """The median catch, over its limit. The data show the true catch."""
    catch_sd: NonNegative = 0
    """The log-scale sd of the catch about that."""
    errors: list[Literal["estimates", "recruitment", "observation"]] = [
        "estimates",
        "recruitment",
        "observation",
    ]
    """What is random. Without `estimates`, every replicate starts from the fit itself."""


class Procedure(Section):
    estimator: Literal["model", "index", "truth", "none"] = "model"
    """The stock's model, refitted; the indices' trend; the true stock; or a constant catch."""
    rule: Literal["ramp", "target"] = "ramp"
    """For `model` and `truth`: the 40-10 style rule on `status`, or F at the SPR target always."""
    multiple: NonNegative = 1
    """A factor on what the rule asks for."""
    catch: NonNegative | None = None
    """For `none` and `index`: the catch to keep or to start from. Default: the recent one."""
    interval: Count | None = None
    """Years between assessments. Default: the closed loop's."""
    lag: Count | None = None
    """Years from the last data to the first catch that they set. Default: as on the first page."""
    cap: Positive | None = None
    """The largest change in the limit from one year to the next, as a share."""

    def idle(self) -> Idle:
        sets_a_rate = self.estimator in ("model", "truth")
        yield "catch" if sets_a_rate else "rule", f"the estimator is {self.estimator}"
        if self.estimator in ("truth", "none"):
            yield "lag", "this estimator reads no data"


BUILT_IN = {
    "model-40-10": Procedure(),
    "model-target-f": Procedure(rule="target"),
    "index-ratio": Procedure(estimator="index", cap=0.2),
    "constant-catch": Procedure(estimator="none"),
    "no-catch": Procedure(estimator="none", catch=0),
    "perfect-information": Procedure(estimator="truth", interval=1),
}


class ClosedLoop(Analysis):
    enabled: bool = False
    """Whether every build makes it. Otherwise only the `closed_loop` target does."""
    replicates: Annotated[Count, Field(ge=2, le=100_000)] = 100
    """How many futures each procedure meets in each world."""
    years: Annotated[Count, Field(ge=2, le=100)] = 20
    """How many years are managed, after the intermediate ones."""
    interval: Count = 2
    """Years between assessments."""
    risk: OpenFraction = 0.05
    """The probability of being below the limit that you accept in any one year."""
    worlds: dict[Name, World] = {}
    """By name. Default: the base; a wrong L∞, or M for ages; and selectivity that shifts."""
    procedures: dict[Name, Procedure | None] = {}
    """More procedures by name, or others in place of built-in ones. Null drops one."""

    @property
    def tried(self) -> dict[str, Procedure]:
        return {
            name: each.model_copy(update={"interval": each.interval or self.interval})
            for name, each in (BUILT_IN | self.procedures).items()
            if each
        }

    @model_validator(mode="after")
    def _has_procedures(self) -> Self:
        if not self.tried:
            raise SettingError("procedures", "every procedure has been dropped")
        return self
