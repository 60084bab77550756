"""The settings of the analyses that follow a fit. Each can be switched off with `false`."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import (
    Count,
    Fraction,
    NonNegative,
    Number,
    OpenFraction,
    Positive,
    Whole,
)
from catchbook.settings.section import Section


class Analysis(Section):
    enabled: bool = True
    """Whether it is run. `false` in place of the whole group also switches it off."""

    @model_validator(mode="before")
    @classmethod
    def _switch(cls, given: Any) -> Any:
        return {"enabled": given} if isinstance(given, bool | str) else given


class Jitter(Analysis):
    starts: Annotated[Count, Field(le=2000)] = 48
    """How many starts are scattered around the fit."""


class Profiles(Analysis):
    points: Annotated[Whole, Field(ge=3, le=101)] = 13
    """How many fixed values each profile has."""


class Hindcast(Analysis):
    pass


class SelfTest(Analysis):
    replicates: Annotated[Whole, Field(ge=2, le=2000)] = 48
    """How many data sets are simulated from the fit and refitted."""


class Posterior(Analysis):
    on_request: bool = False
    """Sample it only for the target `posterior`, and leave it out of the documents."""
    chains: Annotated[Whole, Field(ge=2, le=64)] = 8
    """How many chains."""
    warmup: Annotated[Whole, Field(ge=100, le=100_000)] = 300
    """Warm-up iterations in each chain, rounded up to a multiple of 25."""
    draws: Annotated[Whole, Field(ge=25, le=100_000)] = 600
    """Draws kept from each chain, rounded up to a multiple of 25."""
    target_acceptance: OpenFraction = 0.95
    """Raise it to trade time for fewer divergences."""
    max_tree_depth: Annotated[Count, Field(le=15)] = 8
    """A trajectory takes at most 2 to this power steps."""


class Uncertain(Section):
    log_sd: Positive
    """The standard deviation of the setting's logarithm: about its CV."""
    median_factor: Positive = 1
    """The distribution's median as a multiple of the base run's value."""


class Ensemble(Analysis):
    members: Annotated[Whole, Field(ge=8, le=5000)] = 64
    """How many sets of life-history values are drawn and refitted."""
    inputs: dict[str, Uncertain] = {}
    """Lognormal distributions by setting: `{growth.linf: {log_sd: 0.04}}`. Default: generic."""
    correlations: list[tuple[str, str, Annotated[Number, Field(gt=-1, lt=1)]]] = []
    """Correlations between the inputs' logarithms: `[[growth.linf, growth.k, -0.7]]`."""

    def correlation_matrix(self) -> list[list[float]]:
        given = {frozenset(pair): value for *pair, value in self.correlations}
        names = list(self.inputs)
        return [[given.get(frozenset((a, b)), float(a == b)) for b in names] for a in names]

    @model_validator(mode="after")
    def _possible(self) -> Self:
        for first, second, _ in self.correlations:
            if first == second or not {first, second} <= set(self.inputs):
                raise SettingError(
                    "correlations", f"{first} and {second} should be two of `inputs`"
                )
        if self.members <= 2 * len(self.inputs):
            cause = f"this should be at least {2 * len(self.inputs) + 1}, over twice the inputs"
            raise SettingError("members", cause)
        if not _is_positive_definite(self.correlation_matrix()):
            raise SettingError("correlations", "these cannot all hold at once")
        return self


def _is_positive_definite(rows: list[list[float]]) -> bool:
    """Whether every pivot of a Gaussian elimination is positive. Settings import no NumPy."""
    while rows:
        (pivot, *pivot_row), *lower_rows = rows
        if pivot <= 1e-9:
            return False
        rows = [
            [value - first * above / pivot for value, above in zip(rest, pivot_row, strict=True)]
            for first, *rest in lower_rows
        ]
    return True


class Projections(Analysis):
    years: Annotated[Count, Field(le=500)] = 10
    """How many years each option is projected for."""
    intermediate_catches: Annotated[list[NonNegative], Field(max_length=10)] | None = None
    """The catch of each year between the data and the advice. Default: the last catch, once."""
    intermediate_f: NonNegative | None = None
    """With absolute reference points: Fbar in the year before the advice. Default: the latest."""
    last_advice: Positive | None = None
    """With absolute reference points: the catch last advised, which scenarios are compared with."""
    catches: list[NonNegative] | None = None
    """Constant catches, in the biomass unit. Default: 0, 0.5, 1 and 1.5 × the recent one."""
    rates: list[Annotated[Number, Field(ge=0, lt=1)]] = []
    """Constant exploitation rates, 1 − exp(−F), where F is a mean over ages."""
    target_multiples: list[Positive] = [1]
    """Constant fishing mortalities, as multiples of F at the SPR target."""
    control_rule: bool = True
    """Add a 40-10 style harvest control rule between `status.target` and `status.limit`."""
    selectivity_years: Count = 2
    """Selectivity is the mean of this many last years with a catch."""
    recruitment_years: tuple[Whole, Whole] | None = None
    """A first and last year whose recruits are resampled. Default: the curve, autocorrelated."""
    biology_years: tuple[Whole, Whole] | None = None
    """In the state-space model: a first and last year whose biology is averaged. Default: five."""
    recruitment_variability: bool = True
    """Whether future recruitment varies, or stays at its mean."""
    max_exploitation: Annotated[Fraction, Field(gt=0, lt=1)] = 0.9
    """The most that a catch can take of any age. What it cannot is reported as not taken."""

    @property
    def without_options(self) -> "Projections":
        """The part that the hindcast and an MSE share, so that a new option reruns neither."""
        options = {"enabled", "years", "catches", "rates", "target_multiples", "control_rule"}
        options.add("last_advice")
        return Projections(**self.model_dump(exclude=options))

    @model_validator(mode="after")
    def _ordered_years(self) -> Self:
        for name in ("recruitment_years", "biology_years"):
            if (years := getattr(self, name)) and years[0] > years[1]:
                raise SettingError(name, "the first year should not follow the last")
        if self.intermediate_f is not None and self.intermediate_catches is not None:
            raise SettingError("intermediate_f", "give either this or `intermediate_catches`")
        return self

    @model_validator(mode="after")
    def _has_options(self) -> Self:
        if self.catches == [] and not (self.rates or self.target_multiples or self.control_rule):
            raise ValueError("there is no option to project; to switch this off, set it to false")
        return self
