"""The settings that every simulation study has: config/studies/<study>.yaml."""

from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Count, Name, Number
from catchbook.settings.section import Section

Estimates = Literal["r0", "kappa", "depletion", "q", "unfished_spawning_biomass"]
ReferencePoints = Literal["u_target", "yield_target", "u_msy", "msy", "f_msy", "b_msy"]


class Claim(Section):
    text: Name
    """What was claimed, in words."""
    quantity: Literal[Estimates, ReferencePoints]
    """The quantity that it is about."""
    scenarios: Annotated[list[Name], Field(min_length=1)]
    """The scenarios that it is about."""
    estimators: list[Name] = []
    """The estimators that it is about. Default: the first."""
    lowest: Number | None = None
    """It holds if no median relative error is below this."""
    highest: Number | None = None
    """And if none is above this."""


class Subject(NamedTuple):
    """The stock that a study is about."""

    life_history: dict[str, Any]
    edges: list[float] | None = None
    runs: dict[str, dict[str, Any]] = {}
    """What each of its runs assumes, if it needs no other fit and has the base run's data."""


class Study(Section):
    CONDITIONED: ClassVar[bool] = False
    """Whether its truth also draws on the stock's data and base fit."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    name: Name
    """The study's title."""
    model: str | None = None
    """The model that is studied. Default: Length-SRA."""
    extends: str | None = None
    """Another study in the same folder. Each top-level setting given here replaces its own."""
    stock: Name | None = None
    """A configured stock, whose life history and priors are taken as the truth."""
    life_history: dict[str, Any] | None = None
    """Or those settings themselves, as a stock would give them."""
    on_request: bool = False
    """Leave it out of the `simulation` target. Its own name, and `everything`, still build it."""
    replicates: Annotated[Count, Field(le=100_000)] = 200
    """How many data sets each scenario has."""
    chunk_size: Annotated[Count, Field(le=1000)] = 100
    """How many replicates of every scenario one job fits."""
    starts: Annotated[Count, Field(le=64)] = 1
    """Starts for each fit. One that does not converge is tried again from more."""
    claims: list[Claim] = []
    """Statements to set beside the results."""

    @model_validator(mode="after")
    def _one_truth(self) -> Self:
        if (self.stock is None) == (self.life_history is None):
            raise SettingError("stock", "give exactly one of this and `life_history`")
        return self

    @property
    def chunks(self) -> dict[str, range]:
        """Replicate numbers by the chunk's name. Full chunks keep theirs as `replicates` grows."""
        starts = range(1, self.replicates + 1, self.chunk_size)
        spans = (
            range(first, min(first + self.chunk_size, self.replicates + 1)) for first in starts
        )
        return {f"{span[0]}-{span[-1]}": span for span in spans}
