"""The settings of a management strategy evaluation (MSE): operating models and procedures."""

from typing import Annotated, Literal, Self

from pydantic import AliasChoices, Field, model_validator

from catchbook.errors import SettingError
from catchbook.released_names.tables import earlier_keys
from catchbook.settings.analyses import Analysis, Projections
from catchbook.settings.fields import Count, Name, NonNegative, Number, OpenFraction, Positive
from catchbook.settings.section import Idle, Section
from catchbook.settings.status import Status


class OperatingModelSettings(Section):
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
    """For `model` and `truth`, the rule: 40-10 or ICES's, by `status`; or always the target F."""
    multiple: NonNegative = 1
    """A factor on what the rule asks for."""
    catch: NonNegative | None = None
    """For `none` and `index`: the catch to keep or to start from. Default: the recent one."""
    interval: Count | None = None
    """Years between assessments. Default: `closed_loop.interval`."""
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
    """How many futures each procedure meets under each operating model."""
    years: Annotated[Count, Field(ge=2, le=100)] = 20
    """How many years are managed, after the intermediate ones."""
    interval: Count = 2
    """Years between assessments."""
    risk: OpenFraction = 0.05
    """The probability of being below the limit that you accept in any one year."""
    operating_models: dict[Name, OperatingModelSettings] = Field(
        default={},
        validation_alias=AliasChoices("operating_models", *earlier_keys("operating_models")),
    )
    """The true stocks, by name. Default: the base; a wrong L∞ or M; and shifting selectivity."""
    procedures: dict[Name, Procedure | None] = {}
    """More management procedures by name, or others in place of built-in ones. Null drops one."""

    @property
    def tried(self) -> dict[str, Procedure]:
        """The procedures to evaluate, each with its interval filled in."""
        return self.tried_under(Status())

    def tried_under(self, status: Status) -> dict[str, Procedure]:
        """With absolute reference points, the ramp is ICES's rule, and needs an FMSY."""
        built_in = BUILT_IN
        if status.is_absolute:
            (_, ramp), *others = BUILT_IN.items()
            built_in = dict([("model-advice-rule", ramp), *others] if status.fmsy else others)
        return {
            name: procedure.model_copy(update={"interval": procedure.interval or self.interval})
            for name, procedure in (built_in | self.procedures).items()
            if procedure
        }

    @model_validator(mode="after")
    def _has_procedures(self) -> Self:
        if not self.tried:
            raise SettingError("procedures", "every procedure has been dropped")
        return self


class Trial(Section):
    """What one management procedure, tried under one operating model, depends on."""

    operating_model: OperatingModelSettings
    procedure: Procedure
    years: Count
    status: Status
    projections: Projections
    projections_seed: int | None = None
    """The seed of the document's projections, whose advice is the first limit."""
