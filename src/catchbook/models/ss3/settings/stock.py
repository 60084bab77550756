"""The settings of a stock with Stock Synthesis's conventions."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from catchbook.errors import SettingError
from catchbook.settings import limits
from catchbook.settings.analyses import Ensemble, Jitter, Posterior, Profiles, SelfTest, Uncertain
from catchbook.settings.fields import Count, Name, NonNegative, Positive, Whole
from catchbook.settings.overrides import Tree
from catchbook.settings.population.life_history import Units
from catchbook.settings.references import Spawners
from catchbook.settings.section import Section
from catchbook.settings.stock import Stock, TargetedFit
from catchbook.settings.tables import TableFile, Years

from .biology import AGEING_ERROR, Biology, Recruitment
from .fleets import Fleet, FleetFiles
from .parameters import Parameters, Value, require_names

UNITS = Units(length="cm", numbers="thousands", weight="kg")
_MORTALITY_FACTOR = "biology.mortality.factor"


class Fishing(Section):
    method: Literal["baranov", "pope"] = "baranov"
    """Whether fleets fish all year, or take their catch at mid-year."""
    largest: Positive = 4
    """The largest F of a fleet; under Pope's method, the largest share of any age."""


class Weights(Section):
    recruitment: NonNegative = 1
    """The factor on the penalty on recruitment deviations."""
    regime: NonNegative = 1
    """On that on a regime before the first year."""
    priors: NonNegative = 1
    """On the priors."""
    deviations: NonNegative = 1
    """On the penalty on parameters' deviations."""
    log_sds: bool = True
    """Whether the likelihoods hold the logs of their sds."""
    soft_bounds: bool = False
    """Whether selectivity's estimates are nudged away from their bounds."""


class PhasedFit(TargetedFit):
    starts: Annotated[Count, Field(le=1000)] = 1
    """How many starting points the optimiser tries; three times as many if they end far apart."""
    follows_phases: bool = True
    """Whether the parameters are freed phase by phase. All at once is quicker, but less sure."""


class Frame(Section):
    oldest_age: Annotated[Whole, Field(ge=2, le=limits.AGES)]
    """The plus group. Ages run from 0."""
    population_bins: Annotated[list[NonNegative], Field(min_length=2, max_length=limits.BINS)]
    """The lower edges of the lengths that the model follows, in cm."""

    @field_validator("population_bins")
    @classmethod
    def _rising(cls, edges: list[float]) -> list[float]:
        if edges != sorted(set(edges)):
            raise ValueError("these should increase")
        return edges


class Assumptions(Frame):
    """What a fit depends on, besides the cleaned data."""

    subseasons: Annotated[Whole, Field(ge=2, le=100)] = 2
    """Lengths at age are worked out so many times a year. A sample sees the latest."""
    double_normal_start: NonNegative = 0
    """The length at which a double normal has its `first` value. Below, it falls as a square."""
    biology: Biology
    """Life history. Weights are in kg, and numbers in thousands."""
    recruitment: Recruitment
    """The stock-recruit relation."""
    fishing: Fishing = Fishing()
    """How the catch is taken."""
    fleets: dict[Name, Fleet]
    """The fleets and the surveys, by name."""
    ageing_error: Parameters = {}
    """The parameters of the ageing error whose sds `ageing_errors` leaves blank."""
    dirichlet: dict[Name, Value] = {}
    """The Dirichlet-multinomials' ln θ, by name."""
    weights: Weights = Weights()
    """The weights on the objective's other parts."""
    fit: PhasedFit = PhasedFit()
    """How the model is fitted."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_names("ageing_error", self.ageing_error, AGEING_ERROR if self.ageing_error else ())
        if not any(fleet.catch for fleet in self.fleets.values()):
            raise SettingError("fleets", "at least one needs a `catch`")
        if self.fishing.method == "pope" and self.fishing.largest >= 1:
            raise SettingError("fishing.largest", "under Pope's method this should be below 1")
        self._check_lists()
        earlier: list[str] = []
        for name, fleet in self.fleets.items():
            self._check_references(name, fleet, earlier)
            earlier.append(name)
        return self

    def _check_lists(self) -> None:
        biology = self.biology
        ages = self.oldest_age + 1
        by_age = [len(values) for values in biology.mortality.by_age]
        if biology.mortality.shape == "by-age" and by_age != [ages] * biology.sexes:
            cause = f"give {ages} values for each of {biology.sexes} sexes"
            raise SettingError("biology.mortality.by_age", cause)
        counts = {"given-by-age": ages, "given-by-length": len(self.population_bins)}
        if len(biology.spawning.values) != (count := counts.get(biology.spawning.maturity, 0)):
            raise SettingError("biology.spawning.values", f"there should be {count} of these")

    def _check_references(self, name: str, fleet: Fleet, earlier: list[str]) -> None:
        for key in ("length_selectivity", "age_selectivity"):
            if getattr(fleet, key).of not in (None, *earlier):
                raise SettingError(("fleets", name, key, "of"), "this should be an earlier fleet")
        with_index = [other for other in earlier if self.fleets[other].index]
        if fleet.index and fleet.index.q_of not in (None, *with_index):
            cause = "this should be an earlier fleet with an index"
            raise SettingError(("fleets", name, "index", "q_of"), cause)
        for key in ("lengths", "ages"):
            if (samples := getattr(fleet, key)) and samples.dirichlet not in (
                None,
                *self.dirichlet,
            ):
                raise SettingError(
                    ("fleets", name, key, "dirichlet"), "`dirichlet` has no such name"
                )


class SharedFiles(Frame):
    years: Years = Years()
    """The years of the assessment."""
    ageing_errors: TableFile | None = None
    """A table of error, age, mean and sd: how each true age is read."""
    environment: TableFile | None = None
    """A table of year, and a column for each series. A missing value is 0."""
    weight_at_age: TableFile | None = None
    """The stock's weights by year, sex and age, in place of those that growth gives."""
    spawning_output: TableFile | None = None
    """A female's output by year and age, in place of maturity and fecundity."""


class Cleaning(SharedFiles):
    sexes: int
    fleets: dict[Name, FleetFiles]


# A fit here may take a minute, so the analyses that repeat it are smaller by default.
class FewStarts(Jitter):
    starts: Annotated[Count, Field(le=2000)] = 4
    """How many starts are scattered around the fit."""


class FewPoints(Profiles):
    points: Annotated[Whole, Field(ge=3, le=101)] = 5
    """How many fixed values each profile has."""


class FewReplicates(SelfTest):
    replicates: Annotated[Whole, Field(ge=2, le=2000)] = 6
    """How many data sets are simulated from the fit and refitted."""


class FewMembers(Ensemble):
    members: Annotated[Whole, Field(ge=8, le=5000)] = 8
    """How many values of M are drawn and refitted."""


class FewChains(Posterior):
    chains: Annotated[Whole, Field(ge=2, le=64)] = 4
    """How many chains."""


class SynthesisStock(Assumptions, SharedFiles, Stock):
    HAS_FBAR: ClassVar[bool] = True
    MISSPECIFICATION: ClassVar[tuple[str, Tree]] = (
        "M 20% lower",
        {"biology": {"mortality": {"factor": {"times": 0.8}}}},
    )

    jitter: FewStarts = FewStarts()
    """Refits from scattered starts."""
    profiles: FewPoints = FewPoints()
    """Likelihood profiles, by component."""
    self_test: FewReplicates = FewReplicates()
    """Refits to data simulated from the fit."""
    posterior: FewChains = FewChains(enabled=False)
    """Posterior sampling with NUTS. Off unless given."""
    ensemble: FewMembers = FewMembers()
    """Refits over uncertain M. The advice rests on them only where M is fixed."""

    @field_validator("fleets", mode="before")
    @classmethod
    def _without_dropped(cls, fleets: Any) -> Any:
        if not isinstance(fleets, dict):
            return fleets
        return {name: fleet for name, fleet in fleets.items() if fleet is not None}

    @model_validator(mode="after")
    def _recent_selectivity(self) -> Self:
        if self.projections.selectivity_years > limits.SELECTIVITY_YEARS:
            cause = f"this should be at most {limits.SELECTIVITY_YEARS}"
            raise SettingError("projections.selectivity_years", cause)
        return self

    @property
    def units(self) -> Units:
        return UNITS

    @property
    def estimates_life_history(self) -> bool:
        return any(self.biology.females[name].phase for name in self.biology.mortality.names)

    @property
    def spawners(self) -> Spawners:
        return spawners_of(self.biology)

    def ensemble_design(self) -> Ensemble:
        inputs = self.ensemble.inputs or {_MORTALITY_FACTOR: Uncertain(log_sd=0.15)}
        return self.ensemble.model_copy(update={"inputs": inputs})

    def for_cleaning(self, base: Self) -> Cleaning:
        fleets = {
            name: FleetFiles.taken_from(fleet).model_copy(
                update={"measures": fleet.index.measures} if fleet.index else {}
            )
            for name, fleet in self.fleets.items()
        }
        shared = dict(SharedFiles.taken_from(self))
        return Cleaning(**shared, sexes=self.biology.sexes, fleets=fleets)

    def for_fitting(self) -> Assumptions:
        return Assumptions.taken_from(self)


def spawners_of(biology: Biology) -> Spawners:
    share = biology.female_share or 1 / biology.sexes
    eggs = (biology.spawning.eggs, *(biology.females[name].value for name in ("eggs_a", "eggs_b")))
    if eggs in (("W(a+bW)", 1, 0), ("aW^b", 1, 1), ("a+bW", 0, 1)):
        return Spawners(share, "weight", UNITS.biomass)
    return Spawners(share, "eggs")
