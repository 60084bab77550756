"""Life history by sex, and how far it may move in a fit."""

from typing import Annotated

from pydantic import Field

from catchbook.settings.fields import NonNegative, Number, Positive
from catchbook.settings.population.life_history import Growth, LengthWeight, MortalityAtAge
from catchbook.settings.section import ByShape, Section


class SpreadGrowth(Growth):
    cv_young: Annotated[Positive, Field(lt=1)] | None = None
    """The CV at the first age, if it differs from `cv`, which is then that of the oldest."""


class Males(Section):
    growth: SpreadGrowth | None = None
    """Their length at age. Default: the females'."""
    natural_mortality: MortalityAtAge | None = None
    """Their M. Default: the females'."""
    length_weight: LengthWeight | None = None
    """Their length-weight relation. Default: the females'."""


class Fecundity(Section):
    a: Positive
    """A mature female's eggs are a × length^b, in any unit of eggs."""
    b: Annotated[Number, Field(ge=0, lt=10)]
    """The exponent."""


class AgeingError(Section):
    sd: Annotated[NonNegative | list[NonNegative], ByShape("a number, or a list by age")] = 0
    """The sd of a read age, in years."""
    cv: Annotated[NonNegative, Field(lt=1)] = 0
    """More error, as a share of the true age. The two variances add."""
    bias: list[Number] | None = None
    """For each true age, what is added to it on average."""


class LifeHistorySpreads(Section):
    linf: NonNegative | None = None
    """The log sd of the prior on L∞. 0 fixes it. Default: the ensemble's, or 0.03."""
    k: NonNegative | None = None
    """The same for K. Default: the ensemble's, or 0.1."""
    cv: NonNegative | None = None
    """The same for the CV of length at age. Default: the ensemble's, or 0.1."""
    natural_mortality: NonNegative | None = None
    """The same for M. Default: the ensemble's, or 0.15, or 0.31 if it comes from `max_age`."""
    correlation: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """That of ln L∞ and ln K. Default: the ensemble's, or −0.7."""
    t0: NonNegative = 0.25
    """The sd of the prior on t₀, in years."""
    cv_young: NonNegative = 0.25
    """The log sd of the prior on the youngest age's CV, over the oldest's."""
