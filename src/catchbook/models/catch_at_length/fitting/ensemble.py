"""The ensemble holds growth and M at each member's values, which the base fit estimates."""

from dataclasses import replace

from catchbook.analyses import ensemble
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.settings.overrides import Tree, merged


def run(fitted: Fitted, settings: Tree) -> Findings:
    spreads = fitted.settings["life_history_sd"]
    drawn = {name.removeprefix("growth.") for name in settings["inputs"]} & set(spreads)
    held = merged(fitted.settings, {"life_history_sd": dict.fromkeys(drawn, 0)})
    return ensemble.run(replace(fitted, settings=held), settings)
