"""The reference points against which a stock's status is stated."""

from typing import Self

from pydantic import model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import OpenFraction
from catchbook.settings.section import Section


class Status(Section):
    target: OpenFraction = 0.4
    """The target: of depletion, or of the SPR in a model without years."""
    limit: OpenFraction = 0.1
    """The limit."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.limit >= self.target:
            raise SettingError("limit", "this should be below the target")
        return self
