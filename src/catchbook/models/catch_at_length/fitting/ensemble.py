"""The ensemble holds growth and M at each member's values, which the base fit estimates."""

from dataclasses import replace

from catchbook.analyses import ensemble
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.settings.analyses import Ensemble
from catchbook.settings.overrides import merged
from catchbook.settings.section import validating_settings


@validating_settings
def run(fitted: Fitted, design: Ensemble) -> Findings:
    spreads = fitted.settings["life_history_sd"]
    drawn = {name.removeprefix("growth.") for name in design.inputs} & set(spreads)
    held = merged(fitted.settings, {"life_history_sd": dict.fromkeys(drawn, 0)})
    return ensemble.run(replace(fitted, settings=held), design)
