"""What the equations are given. There are T years, A ages and S states of F.

All fleets' observations form one matrix of K columns: the catch's ages, and then each index's.
A year's states are A of log N, and then S of log F. An array that is named for a parameter holds
its positions among the fixed effects, or −1 for none.
"""

from dataclasses import dataclass, field

from jax.tree_util import register_dataclass

from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import STATIC


@register_dataclass
@dataclass(frozen=True)
class Biology:
    """Each is (T, A)."""

    mortality: AnyArray
    stock_weight: AnyArray
    maturity: AnyArray
    m_before_spawning: AnyArray
    f_before_spawning: AnyArray
    catch_weight: AnyArray
    landed_share: AnyArray
    landed_weight: AnyArray


@register_dataclass
@dataclass(frozen=True)
class FishingProcess:
    structure: str = field(metadata=STATIC)
    state_to_age: AnyArray
    """(S, A): 1 where the age has that state's F."""
    sd: AnyArray
    correlation: AnyArray
    intercept: AnyArray
    tail_share: AnyArray | None


@register_dataclass
@dataclass(frozen=True)
class NumbersProcess:
    recruitment_model: str = field(metadata=STATIC)
    first_age: int = field(metadata=STATIC)
    has_plus_group: bool = field(metadata=STATIC)
    recruitment: AnyArray
    sd: AnyArray
    variance_added: AnyArray
    """(A,): the multiple of the error's variance that is added to each log prediction."""
    tail_share: AnyArray | None


@dataclass(frozen=True)
class Fleet:
    """The catch at age, or an index."""

    name: str
    measures: str
    columns: range
    """Its place among the K."""
    timing: float
    plus_group: int | None
    """The age, counted from the stock's first, from which its last column sums all older fish."""
    correlation: str

    @property
    def place(self) -> slice:
        return slice(self.columns.start, self.columns.stop)


@register_dataclass
@dataclass(frozen=True)
class Correlation:
    """Between the errors of a fleet's k ages, within a year."""

    parameters: AnyArray
    patterns: AnyArray
    """(P, k): each set of ages that some year has observations of."""
    pattern_of_year: AnyArray


@register_dataclass
@dataclass(frozen=True)
class Observations:
    """Values are (T, K), and parameters (K,) unless they differ between years."""

    fleets: tuple[Fleet, ...] = field(metadata=STATIC)
    log_observed: AnyArray
    is_counted: AnyArray
    """1 for an observation that is fitted, and 0 for one that is missing or peeled."""
    is_missing: AnyArray
    """1 for a gap among the fitted years of a fleet's table."""
    caught_age: AnyArray
    """(A, K): 1 where the column is the catch of that age."""
    surveyed_age: AnyArray
    """(A, K): 1 where the column is a survey of that age alone."""
    timing: AnyArray
    q: AnyArray
    sd: AnyArray
    correlations: tuple[Correlation | None, ...]
    """By fleet."""
    # The rest are None unless some fleet uses them.
    power: AnyArray | None
    multiplier: AnyArray | None
    extra_sd: AnyArray | None
    variance_link: AnyArray | None
    log_sd_by_weight: AnyArray | None
    """What an observation's weight makes of its log sd. NaN where it has no weight."""
    weight_is_relative: AnyArray
    """(K,): 1 where that is added to the usual log sd, and 0 where it replaces it."""
    tail_share: AnyArray | None


@register_dataclass
@dataclass(frozen=True)
class StatePrior:
    """Independent normal priors, for the years that `is_used` marks. The others have none."""

    mean: AnyArray
    """(T, A + S)."""
    sd: AnyArray
    """(T, 1), like `is_used`."""
    is_used: AnyArray


@register_dataclass
@dataclass(frozen=True)
class Inputs:
    observations: Observations
    biology: Biology
    fishing: FishingProcess
    numbers: NumbersProcess
    fbar_weights: AnyArray
    """(A,): each age's share in Fbar."""
    is_modelled: AnyArray
    """(T,): 0 in the years that a peel drops. A prior holds their states, and integrates to 1."""
    prior: StatePrior
    profiled_q: AnyArray
