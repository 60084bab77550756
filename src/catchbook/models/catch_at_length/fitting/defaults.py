"""The defaults that depend on whether a stock's status must rest on its lengths.

A real gear's lengths miss any model in much the same way for decades. Once that is allowed for,
they say too little to estimate growth, M or drifting selectivity. Aged fish say more.
"""

from catchbook.settings.overrides import ESTIMATE

from ..data.observed import Observed
from ..settings.fleets import Selectivity
from ..settings.stock import Assumptions

USUAL_AUTOCORRELATION = 0.4
"""Of recruitment. Without it the intervals on the test bed are too narrow."""
MODEL_ERROR = 0.3
"""The log sd by which the status is wrong on the test bed, beyond the fit's own error."""


def rests_on_lengths(settings: Assumptions, observed: Observed) -> bool:
    return settings.lasting_misfit > 0 and not observed.aged


def with_defaults(settings: Assumptions, observed: Observed) -> Assumptions:
    is_weak = rests_on_lengths(settings, observed)
    defaults = {
        "life_history": "held" if is_weak else "estimated",
        "recruitment_autocorrelation": USUAL_AUTOCORRELATION if is_weak else 0.0,
    }
    unstated = {name: value for name, value in defaults.items() if getattr(settings, name) is None}
    selectivity = dict.fromkeys(observed.gears, Selectivity()) | settings.selectivity
    for gear, stated in selectivity.items():
        if stated.change is None:
            selectivity[gear] = stated.model_copy(update={"change": 0.0 if is_weak else ESTIMATE})
    return settings.model_copy(update=unstated | {"selectivity": selectivity})
