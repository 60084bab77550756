"""The catch curve's settings. Every rate is a ratio to the von Bertalanffy K."""

import math
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.analyses import Ensemble, Posterior, Uncertain
from catchbook.settings.fields import (
    Fraction,
    LengthType,
    LengthUnit,
    Name,
    NonNegative,
    OpenFraction,
    Positive,
    Whole,
)
from catchbook.settings.population.life_history import (
    MAX_AGE_LOG_SD,
    FromMaxAge,
    LengthWeight,
    MaxAge,
    Prior,
)
from catchbook.settings.section import ByShape, Idle, Section
from catchbook.settings.status import Status
from catchbook.settings.stock import FitSettings, Stock
from catchbook.settings.tables import Bins, Landings, LengthTable

from .transitions import Transitions

Shape = Literal["logistic", "normal", "flat-topped", "double-normal"]
SHAPES = get_args(Shape)
_K_LOG_SD = 0.1
_UNSEEN = {"departures.selected_at_linf": 1.0, "departures.apparent_mortality": 0.25}
"""The ensemble's log sds. The first leaves half of the members flat-topped."""


class CurveUnits(Section):
    length: LengthUnit
    """The unit of every length in the settings, and in the results."""
    weight: Literal["g", "kg", "t"] = "kg"
    """The unit of one fish's weight."""


class NormalPrior(Section):
    mean: Positive
    """The prior mean."""
    sd: Positive
    """The prior standard deviation."""


class _Longevity(Section):
    max_age: MaxAge
    k: Positive


class Mortality(Section):
    median: Positive | None = None
    """The prior median of M/K. Default: b × (L∞/L50 − 1)."""
    log_sd: Positive = 0.1
    """Its standard deviation on the log scale. With `max_age` the default is 0.33."""
    max_age: MaxAge | None = None
    """Without a `median`: the greatest age seen, in years. M is 5.4 over it."""
    k: Positive | None = None
    """The von Bertalanffy K, per year, which turns that M into M/K."""
    reference_length: Positive | None = None
    """Make M inversely proportional to length, and equal to M/K at this one."""

    @model_validator(mode="before")
    @classmethod
    def _from_max_age(cls, given: Any) -> Any:
        """This leaves a `median`, which a run can multiply like any other."""
        if not (isinstance(given, dict) and (given.get("max_age") or given.get("k"))):
            return given
        if given.get("median") is not None:
            raise SettingError("median", "give this, or `max_age` and `k`")
        source = _Longevity.model_validate({name: given.get(name) for name in ("max_age", "k")})
        prior = {
            "median": FromMaxAge(max_age=source.max_age).median / source.k,
            "log_sd": math.hypot(MAX_AGE_LOG_SD, _K_LOG_SD),
        }
        return prior | {key: given[key] for key in given.keys() - {"max_age", "k", "median"}}


class Maturity(Section):
    length50: Positive | None = None
    """The length at 50% maturity. Default: 0.66 L∞."""
    length95: Positive | None = None
    """The length at 95%. Default: a twentieth of the way from L50 to L∞."""


class Component(Section):
    shape: Shape
    """The curve."""
    location: Positive | None = None
    """The prior median of its peak, or of a logistic's midpoint. Default: from the data."""
    slope: Positive | None = None
    """The prior median of a logistic's slope. Default: from the data."""
    sd: Positive | None = None
    """The prior median of a normal curve's width, or its left side's. Default: from the data."""
    right_sd: Positive | None = None
    """The same for a double normal's right side."""

    @property
    def parameters(self) -> tuple[str, ...]:
        by_shape = {"logistic": ("slope",), "double-normal": ("sd", "right_sd")}
        return ("location", *by_shape.get(self.shape, ("sd",)))

    @model_validator(mode="after")
    def _suits_shape(self) -> Self:
        for name in self.model_dump(exclude_none=True).keys() - {"shape", *self.parameters}:
            raise SettingError(name, f"a {self.shape} curve has none; set it to null")
        return self


class GearData(LengthTable):
    landings: Landings | None = None
    """A table of the gear's landed weight. With several gears, each needs this or `landed`."""
    landed: (
        Annotated[
            NonNegative | dict[Name, NonNegative], ByShape("a weight, or one for each period")
        ]
        | None
    ) = None
    """Or that weight in tonnes, as one number or by period. 0 makes the gear a survey."""


class GearAssumptions(Section):
    selectivity: Annotated[
        Name | Annotated[dict[Name, Positive], Field(min_length=1)],
        ByShape("a shape, a component's name, or components with their weights"),
    ] = "logistic"
    """A shape, a component, or a mixture: `{small: 1, large: 0.2}`, the main one first."""
    length_weight: LengthWeight | None = None
    """The relation that turns this gear's landings into numbers, if not the stock's."""
    direction: Fraction = 1
    """How far this gear follows the changes that reference points ask for."""


class Gear(GearAssumptions, GearData):
    pass


class CurveFit(FitSettings):
    sample_size: Annotated[
        Literal["as-given", "square-root"] | Positive,
        ByShape("`as-given`, `square-root` or a number of fish"),
    ] = "as-given"
    """The effective size of each sample: its total, the square root of that, or a number."""
    catch_share_sd: Positive = 0.01
    """The log-scale error of the gears' shares of the catch."""
    fishing_log_sd: Positive = 2
    """The prior's standard deviation for each ln F, around M times the gear's share."""
    selectivity_log_sd: Positive = 1.5
    """The prior's standard deviation for the log of each location, steepness and weight."""


class Departures(Section):
    selected_at_linf: Positive = 1
    """A dome on every logistic or flat-topped curve: the share of its height that is left at L∞.
    From 1 up there is none."""
    apparent_mortality: Positive = 1
    """The total mortality that the lengths show, over today's. Uneven year classes, or a change in
    fishing, move it from 1."""


class Assumptions(Section):
    """What a fit depends on, besides the cleaned data."""

    units: CurveUnits
    """The units of the settings and results."""
    linf: NormalPrior
    """The mean asymptotic length."""
    growth_shape: Prior = Prior(median=100, log_sd=0.25)
    """The gamma shape α of asymptotic length among fish: its CV is 1/√α."""
    mortality: Mortality = Mortality()
    """Natural mortality over K."""
    maturity: Maturity = Maturity()
    """Maturity at length."""
    length_weight: LengthWeight
    """The length-weight relation. Only yield depends on `a`."""
    dispersion: Prior = Prior(median=100, log_sd=0.5)
    """The negative binomial's φ: a count's variance is μ + μ²/φ."""
    components: dict[Name, Component] = {}
    """Selectivity curves by name, which gears may share."""
    gears: Annotated[dict[Name, GearAssumptions], Field(min_length=1)]
    """The gears, by name."""
    departures: Departures = Departures()
    """What the lengths cannot tell from fishing. The ensemble varies these for the advice."""
    fit: CurveFit = CurveFit()
    """How the model is fitted."""

    @property
    def maturity_lengths(self) -> tuple[float, float]:
        half = self.maturity.length50 or 0.66 * self.linf.mean
        return half, self.maturity.length95 or half + 0.05 * (self.linf.mean - half)

    @property
    def mk(self) -> float:
        return self.mortality.median or self.length_weight.b * (
            self.linf.mean / self.maturity_lengths[0] - 1
        )

    @property
    def mixtures(self) -> dict[str, dict[str, float]]:
        """Each gear's components and weights. A bare shape is a component named after the gear."""
        return {
            name: given
            if isinstance(given := gear.selectivity, dict)
            else {name if given in SHAPES else given: 1.0}
            for name, gear in self.gears.items()
        }

    @property
    def pool(self) -> dict[str, Component]:
        """The components in use."""
        used = {name for mixture in self.mixtures.values() for name in mixture}
        of_single_gears = {
            name: Component(shape=gear.selectivity)
            for name, gear in self.gears.items()
            if gear.selectivity in SHAPES
        }
        return {
            name: component
            for name, component in {**self.components, **of_single_gears}.items()
            if name in used
        }

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        half, most = self.maturity_lengths
        if not half < self.linf.mean or most <= half:
            raise SettingError("maturity", "length50 should be below both length95 and L∞")
        if self.linf.sd > self.linf.mean / 4:
            raise SettingError("linf.sd", "this should be at most a quarter of the mean")
        if clash := sorted(set(self.components) & {*SHAPES, *self.gears}):
            raise SettingError(("components", clash[0]), "a shape or a gear already has this name")
        for name, mixture in self.mixtures.items():
            if unknown := [
                component_name for component_name in mixture if component_name not in self.pool
            ]:
                cause = f"{unknown[0]} is neither a shape ({', '.join(SHAPES)}) nor in `components`"
                raise SettingError(("gears", name, "selectivity"), cause)
            if next(iter(mixture.values())) != 1:
                raise SettingError(("gears", name, "selectivity"), "the first weight should be 1")
        mains = {next(iter(mixture)) for mixture in self.mixtures.values()}
        for name, component in self.pool.items():
            if name not in mains and any(
                getattr(component, key) is None for key in component.parameters
            ):
                cause = (
                    f"it is no gear's main curve, so give its {' and '.join(component.parameters)}"
                )
                raise SettingError(("components", name), cause)
        if max(gear.direction for gear in self.gears.values()) != 1:
            raise SettingError("gears", "the largest `direction` should be 1")
        return self


class Cleaning(Section):
    """What cleaning depends on."""

    units: CurveUnits
    """The units of the settings and results."""
    length_type: LengthType | None = None
    """How the lengths of the life history were measured. Tables of another type are converted."""
    gears: dict[Name, GearData]
    """The gears, by name."""
    bins: Bins = Bins()
    """The model's length bins, in `units.length`. Default: those of the data."""
    periods: dict[Name, tuple[Whole, Whole]] = {}
    """Steady states by name, with first and last year; status is the last one's. Default: one."""


class SprStatus(Status):
    limit: OpenFraction = 0.2
    """The limit."""


class CurvePosterior(Posterior):
    chains: Annotated[Whole, Field(ge=2, le=64)] = 4
    """How many chains."""
    draws: Annotated[Whole, Field(ge=25, le=100_000)] = 1000
    """Draws kept from each chain, rounded up to a multiple of 25."""
    target_acceptance: OpenFraction = 0.97
    """High, because the catch shares make a narrow, curved ridge."""


class CatchCurveStock(Assumptions, Cleaning, Stock):
    APPLICABLE: ClassVar[tuple[str, ...]] = (
        "jitter",
        "profiles",
        "self_test",
        "posterior",
        "ensemble",
    )

    gears: Annotated[dict[Name, Gear], Field(min_length=1)]  # type: ignore[assignment]
    """The gears by name: each one's length sample, landings and selectivity."""
    status: SprStatus = SprStatus()
    """The spawning potential ratios against which status is stated."""
    posterior: CurvePosterior = CurvePosterior()
    """Posterior sampling with NUTS."""
    transitions: Transitions = Transitions()
    """Changes to gears' effort or selectivity, followed from posterior draws."""

    @property
    def analyses(self) -> list[str]:
        analyses = super().analyses
        return [*analyses, "transitions"] if self.transitions.scenarios else analyses

    def basis_of(self, analysis: str) -> list[str]:
        return {"transitions": ["posterior"], "advice": ["ensemble"]}.get(analysis, [])

    @property
    def estimates_life_history(self) -> bool:
        return True

    def ensemble_design(self) -> Ensemble:
        generic = {name: Uncertain(log_sd=log_sd) for name, log_sd in _UNSEEN.items()}
        return self.ensemble.model_copy(update={"inputs": self.ensemble.inputs or generic})

    @model_validator(mode="after")
    def _changes_fishing_gears(self) -> Self:
        fishing = [name for name, gear in self.gears.items() if gear.landed != 0]
        for name, changes in self.transitions.scenarios.items():
            for gear in (gear for gear in changes if gear not in fishing):
                cause = f"the gears that fish are {', '.join(fishing)}"
                raise SettingError(("transitions", "scenarios", name, gear), cause)
        return self

    @model_validator(mode="after")
    def _has_shares(self) -> Self:
        for name, gear in self.gears.items():
            given = (gear.landings is not None) + (gear.landed is not None)
            if given > 1 or (not given and len(self.gears) > 1):
                cause = "give exactly one of this and `landings`; `landed: 0` marks a survey"
                raise SettingError(("gears", name, "landed"), cause)
            stated = set(gear.landed) if isinstance(gear.landed, dict) else None
            if gear.landed and (stated or len(self.periods) > 1) and stated != set(self.periods):
                raise SettingError(("gears", name, "landed"), "give a weight for each of `periods`")
        spans = list(self.periods.values())
        if any(a > b for a, b in spans) or any(a[1] >= b[0] for a, b in pairwise(spans)):
            raise SettingError("periods", "periods should be in order and not overlap")
        return self

    def idle(self) -> Idle:
        yield from Stock.idle(self)
        yield "retrospective", "this model has no years"
        for name in sorted(self.components.keys() - self.pool.keys()):
            yield ("components", name), "no gear uses it"
        for name, gear in self.gears.items():
            if len(self.gears) == 1 or gear.landed == 0:
                yield ("gears", name, "length_weight"), "the gear has no share of the catch to find"
            if gear.landed == 0:
                yield ("gears", name, "direction"), "a survey does not fish"
        if len(self.gears) == 1:
            yield "fit.catch_share_sd", "there is one gear"

    def for_cleaning(self, base: Self) -> Cleaning:
        return Cleaning.taken_from(self)

    def for_fitting(self) -> Assumptions:
        return Assumptions.taken_from(self)
