"""Length-SRA's settings, in the three parts that cleaning, P(l|a) and fitting each depend on."""

from typing import Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.model_parts.lengths.settings import Biology, LengthSraFit, LengthStock
from catchbook.settings.fields import (
    Name,
)
from catchbook.settings.population.indices import Index
from catchbook.settings.population.life_history import Estimated, MortalityOrMaxAge
from catchbook.settings.section import Idle

DRAFT_KAPPA_SD = 0.9


class Assumptions(Biology):
    """What a fit depends on, besides the cleaned data."""

    fit: LengthSraFit = LengthSraFit()
    """How the model is fitted."""

    def as_estimated(self) -> Self:
        """The settings with the priors that the estimator dictates. The draft has its own."""
        if self.fit.estimator != "draft-2017":
            return self
        kappa = self.recruitment.compensation
        if isinstance(kappa, Estimated) and kappa.median:
            kappa = kappa.model_copy(update={"log_sd": DRAFT_KAPPA_SD})
        return self.model_copy(
            update={
                "recruitment": self.recruitment.model_copy(
                    update={"kappa": kappa, "steepness": None}
                ),
                "indices": {
                    name: index.model_copy(update={"q_prior": None})
                    for name, index in self.indices.items()
                },
            }
        )

    @model_validator(mode="after")
    def _has_an_index(self) -> Self:
        if not self.indices:
            raise SettingError("indices", NO_INDEX)
        return self


NO_INDEX = (
    "Length-SRA needs an index of abundance: the catch alone cannot tell it the stock's size. "
    "Add a survey or a catch rate here; without one, use `model: catch-curve`, which needs "
    "only lengths (catchbook init --model catch-curve)"
)


class LengthSraStock(Assumptions, LengthStock):
    natural_mortality: MortalityOrMaxAge  # type: ignore[assignment]
    """M per year: one number, one for each age, or without an estimate, `{max_age: 35}`."""
    indices: dict[Name, Index] = {}  # type: ignore[assignment]
    """Indices of abundance, by name."""

    def idle(self) -> Idle:
        yield from LengthStock.idle(self)
        estimator = self.fit.estimator
        if estimator != "published":
            yield "fit.sigma_inflation", "only the published estimator has a second stage"
        if estimator != "draft-2017":
            yield "fit.selectivity_variance", "only draft-2017 penalises changing selectivity"
        else:
            for name in self.indices:
                yield ("indices", name, "q_prior"), "draft-2017 has no prior on q"

    def for_fitting(self) -> Assumptions:
        return Assumptions.taken_from(self.with_m_as_a_number).as_estimated()
