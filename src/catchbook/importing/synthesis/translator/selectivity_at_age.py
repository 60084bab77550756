"""The selectivity that a Stock Synthesis control file asks for, as nearly as it can be said."""

import math

import numpy as np
import pandas as pd

from catchbook.importing import aged_stock
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.control_file import Parameter
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.translator.biology_at_age import AtAge
from catchbook.settings.overrides import Tree

_ALL = 0
_ALL_BUT_0 = 10
_RANGE = 11
_LOGISTIC = 12
_MIRROR = 15
_WALK = 17
_COUNTS = {_ALL: 0, _ALL_BUT_0: 0, _RANGE: 2, _LOGISTIC: 2, _MIRROR: 0, 13: 8, 16: 2, 18: 8}
_COUNTS |= {19: 6, 20: 6, 26: 3}
_UNSELECTED = -1000
_YEARLY_STEP_SD = 0.5
_CURVATURE = 0.5


def _take_last(lines: list[Parameter], count: int) -> list[Parameter]:
    taken = [lines.pop() for _ in range(count)]
    return taken[::-1]


class Selectivities:
    def __init__(
        self, source: Synthesis, names: dict[int, str], aged: set[int], draft: Draft
    ) -> None:
        self.source = source
        self.names = names
        self.aged = aged
        self.draft = draft
        self.ages = np.arange(source.data.oldest + 1)
        # Only the lengths' parameters come before those of the ages, so count from the end.
        lines = list(source.control.selectivity_parameters)
        data = source.data
        numbers = [number for form, number in data.aged.dirichlet.values() if form]
        self.dirichlet = _take_last(lines, min(max(numbers, default=0), len(lines)))
        self.parameters: dict[int, list[Parameter]] = {}
        for fleet, options in reversed(source.control.selectivity.items()):
            if options.age_pattern == _WALK:
                count: int | None = int(options.age_special or data.oldest) + 1
            else:
                count = _COUNTS.get(int(options.age_pattern))
            if count is None or options.age_male_option or count > len(lines):
                break
            self.parameters[fleet] = _take_last(lines, count)

    def effective_sizes(self, fleet: int, sizes: pd.Series) -> pd.Series:
        form, number = self.source.data.aged.dirichlet[fleet]
        if form not in (1, 2) or not 0 < number <= len(self.dirichlet):
            return sizes
        self.draft.approximated.append(
            f"The ages of {self.names[fleet]} are multinomial, with the effective sizes that the "
            "control file's Dirichlet parameter gives."
        )
        theta = math.exp(self.dirichlet[number - 1].value)
        return (
            (1 + theta * sizes) / (1 + theta)
            if form == 1
            else sizes * (1 + theta) / (sizes + theta)
        )

    def _pattern(self, fleet: int) -> int | None:
        """At age. None where lengths play a part."""
        options = self.source.control.selectivity[fleet]
        if options.length_pattern or fleet not in self.parameters:
            return None
        return int(options.age_pattern)

    def _mirrored(self, fleet: int) -> int | None:
        options = self.source.control.selectivity[fleet]
        if options.length_pattern in (5, _MIRROR):
            other = int(options.length_special)
        elif options.age_pattern == _MIRROR:
            other = int(options.age_special)
        else:
            other = 0
        return other if other in self.aged and not self._mirrored(other) else None

    def of_fleet(self, fleet: int, main: int) -> Tree:
        if fleet != main and (other := self._mirrored(fleet)):
            return {"selectivity": self.names[other]}
        if fleet in self.aged:
            return {"selectivity": self._estimated(fleet)}
        self.draft.approximated.append(
            f"{self.names[fleet]} has no ages, and the selectivity of {self.names[main]}."
        )
        return {"selectivity": self.names[main]}

    def of_survey(self, fleet: int, sees_spawners: bool, biology: AtAge) -> Tree:
        """Empty if nothing shows what it sees."""
        pattern = self._pattern(fleet)
        if sees_spawners:
            return {"vulnerability": biology.maturity.mean().to_numpy()}
        if other := self._mirrored(fleet):
            return {"selectivity": self.names[other]}
        if pattern in (_ALL, _ALL_BUT_0, _RANGE):
            stated = [parameter.value for parameter in self.parameters[fleet]]
            youngest, oldest = stated or (1 if pattern == _ALL_BUT_0 else 0, math.inf)
            return {
                "vulnerability": ((self.ages >= youngest) & (self.ages <= oldest)).astype(float)
            }
        if fleet in self.aged:
            return {"selectivity": self._estimated(fleet)}
        self.draft.left_out.append(
            f"The index {self.names[fleet]}, which has no ages to show what it sees."
        )
        return {}

    def _estimated(self, fleet: int) -> Tree:
        pattern = self._pattern(fleet)
        parameters = self.parameters.get(fleet, [])
        name = self.names[fleet]
        years = self.source.data.years
        control = self.source.control
        drifting = {year for parameter in parameters for year in parameter.deviation_years}
        bounds = [
            control.blocks[parameter.blocks - 1]
            for parameter in parameters
            if 0 < parameter.blocks <= len(control.blocks)
        ]
        starts = {int(year) + at % 2 for pairs in bounds for at, year in enumerate(pairs)}
        rows = self.source.data.aged.rows
        sampled = rows["year"][(rows["fleet"] == fleet) & rows["year"].isin(years)]
        blocks = sorted(y for y in drifting | starts if sampled.min() < y <= years[-1])
        step = _YEARLY_STEP_SD if drifting else aged_stock.BLOCK_STEP_SD
        changes = {"blocks": blocks, "step_sd": step} if blocks else {}
        if drifting:
            self.draft.approximated.append(f"The yearly selectivity of {name} is a random walk.")
        if pattern == _LOGISTIC:
            return {"shape": "logistic", **changes}
        if pattern == _WALK and any(parameter.estimated for parameter in parameters):
            unseen = {
                age: 0.0
                for age, parameter in enumerate(parameters)
                if parameter.value == _UNSELECTED
            }
            last = max(age for age, parameter in enumerate(parameters) if parameter.estimated)
            fixed = {age: 0.0 for age in unseen if age < last}
            return {
                "shape": "coefficients",
                "ages": [0, last],
                "fixed": [fixed] if fixed else None,
                **changes,
            }
        self.draft.approximated.append(
            f"The selectivity of {name} is smooth by age, and flat over the older half of its bins."
        )
        bins = self.source.data.aged.bins
        ages = [0, max(int(bins[bins.size // 2]), 2)]
        return {
            "shape": "coefficients",
            "ages": ages,
            **changes,
            "penalties": {"curvature": _CURVATURE},
        }
