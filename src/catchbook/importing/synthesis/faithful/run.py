"""Everything that a folder says of a one-area, annual model, and its parameters as settings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from catchbook.errors import InputError
from catchbook.importing.synthesis.reader.control_design import Design
from catchbook.importing.synthesis.reader.control_file import ControlFile
from catchbook.importing.synthesis.reader.data_file import DataFile
from catchbook.importing.synthesis.reader.parameter_lines import Changes, Stated
from catchbook.importing.synthesis.reader.refusals import cannot_express
from catchbook.importing.synthesis.reader.starter_file import Starter
from catchbook.settings.overrides import Tree

_PRIOR_SHAPES = {1: "symmetric-beta", 2: "beta", 3: "lognormal", 6: "normal"}
_BLOCK_FORMS = {0: "multiply", 1: "add", 2: None}
_DEVIATION_FORMS = {1: "multiply", 2: "add", 3: "walk"}
_HELD_AFTER = 20


@dataclass
class Run:
    data: DataFile
    control: ControlFile
    design: Design
    starter: Starter
    names: dict[int, str]
    """The fleets', each different."""
    recruitment_estimates: dict[int, float] = field(default_factory=dict)
    at_estimates: bool = False
    """Whether every value is the run's estimate, which is for checking and never for a fit."""
    unchecked: list[str] = field(default_factory=list)
    """The options in use that follow their description, and have been held against no run."""

    def refusal(self, stated: Stated, option: str) -> InputError:
        return cannot_express(self.control.path, stated.line, stated.what, option)

    def phase(self, phase: int) -> int | None:
        """A run that estimated nothing, as a forecast may, says nothing of what is estimated."""
        is_reached = phase <= self.starter.last_phase or self.starter.last_phase <= 0
        return phase if phase > 0 and is_reached else None

    def takes_estimate(self, phase: int | None) -> bool:
        """A run that starts from its parameter file takes its fixed values from there too."""
        return self.at_estimates or (self.starter.starts_from_estimates and not phase)

    def number(self, stated: Stated) -> float:
        if stated.estimate is not None and self.takes_estimate(self.phase(stated.phase)):
            return stated.estimate
        return stated.value

    def is_plain(self, stated: Stated) -> bool:
        """Whether it is one fixed number."""
        return not (self.phase(stated.phase) or stated.changes)

    def fixed_number(self, stated: Stated) -> float:
        if not self.is_plain(stated):
            raise self.refusal(stated, "an estimate of this, or a change in it through time,")
        return self.number(stated)

    def parameter(self, stated: Stated) -> Tree | float:
        settings = self._value(stated)
        if stated.changes:
            settings |= self._changes(stated.changes)
        return settings if len(settings) > 1 else self.number(stated)

    def steady(self, stated: Stated) -> Tree | float:
        if stated.changes:
            raise self.refusal(stated, "a change in this through time")
        return self.parameter(stated)

    def named(self, names: Iterable[str], lines: Sequence[Stated]) -> Tree:
        return {name: self.parameter(stated) for name, stated in zip(names, lines, strict=True)}

    def _value(self, stated: Stated) -> Tree:
        phase = self.phase(stated.phase)
        prior = self._prior(stated, is_estimated=bool(phase))
        has_bounds = phase or (prior and "beta" in prior["shape"])
        bounds = [stated.lower, stated.upper] if has_bounds else None
        settings = {"value": self.number(stated), "phase": phase, "bounds": bounds, "prior": prior}
        return {name: value for name, value in settings.items() if value is not None}

    def _prior(self, stated: Stated, is_estimated: bool) -> Tree | None:
        shape = _PRIOR_SHAPES.get(stated.prior_kind)
        if not shape or not (is_estimated or self.starter.has_priors_on_fixed):
            return None
        value = self.number(stated)
        is_within = stated.lower <= min(value, stated.prior_centre) <= value <= stated.upper
        is_defined = {
            "lognormal": value > 0,
            "beta": is_within and stated.prior_centre <= stated.upper > stated.lower,
            "symmetric-beta": stated.lower <= value <= stated.upper > stated.lower,
        }
        if stated.prior_sd > 0 and is_defined.get(shape, True):
            return {"shape": shape, "centre": stated.prior_centre, "sd": stated.prior_sd}
        if is_estimated:
            cause = "its value or its prior's centre lies where the prior has no density"
            raise InputError(self.control.path, f"line {stated.line} ({stated.what})", cause)
        return None  # on a fixed value it is only a constant

    def _changes(self, changes: Changes) -> Tree:
        settings: Tree = {}
        last_year = self.data.years[-1]
        if changes.blocks:
            settings["block_form"] = _BLOCK_FORMS[changes.block_form]
            settings["blocks"] = {
                first: {"last_year": last if last < last_year else None, **self._value(block)}
                for (first, last), block in zip(changes.block_years, changes.blocks, strict=True)
            }
            if changes.block_form == 0:
                self.unchecked.append("blocks that multiply")
        if changes.link_slope:
            form = "multiply" if changes.link // 100 == 1 else "add"
            series = f"series {changes.link % 100}"
            settings["link"] = {"series": series, "form": form, **self._value(changes.link_slope)}
            if form == "add":
                self.unchecked.append("an environmental link that adds")
        if changes.deviation_sd:
            settings["deviations"] = self._deviations(changes, changes.deviation_sd)
        return settings

    def _deviations(self, changes: Changes, sd: Stated) -> Tree:
        years = changes.deviation_years
        phase = self.phase(changes.deviation_phase)
        estimates = changes.deviation_estimates if self.takes_estimate(phase) else []
        if changes.deviation_kind > 2:
            self.unchecked.append(f"deviations of type {changes.deviation_kind}")
        return {
            "years": [years[0], years[-1]],
            "form": _DEVIATION_FORMS[changes.deviation_kind % _HELD_AFTER],
            "sd": self.parameter(sd),
            "phase": phase,
            "held_after": changes.deviation_kind > _HELD_AFTER or None,
            "values": {y: value for y, value in zip(years, estimates, strict=False) if value}
            or None,
        }
