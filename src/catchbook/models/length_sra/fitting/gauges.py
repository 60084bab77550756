"""How a stock like the fit's would be observed."""

import numpy as np

from catchbook.data.gauges import Gauge
from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.lengths.observed import Observed
from catchbook.population.lengths.simulator import USUAL_ERROR

from ..equations.dynamics import Inputs
from ..equations.reference_points import lengths_caught


def gauges(names: list[str], observed: Observed, inputs: Inputs, derived: Arrays) -> list[Gauge]:
    """Within an age, fish are caught at the lengths at which they recently were."""
    recent = np.flatnonzero(observed.catch.numbers.any(axis=1))[-RECENT_YEARS:]
    chances = lengths_caught(inputs, derived["numbers_at_age"], recent)
    measured = np.nan if observed.measured is None else np.median(observed.measured[recent])
    lengths = Gauge(
        *("catch_at_length", {}, "catch", chances),
        sd=0 if measured >= 1 else USUAL_ERROR,
        fish=measured if measured >= 1 else 0,
    )
    return [lengths] + [
        Gauge(
            *("indices", {"index": name}, "value", np.asarray(inputs.index_weight)[k, -1, :, None]),
            timing=0 if inputs.index_timing is None else float(inputs.index_timing[k]),
            sd=np.sqrt(derived["index_variance"][k, np.isfinite(observed.index[k])][-1]),
            level=derived["predicted_index"][k, -1:],
        )
        for k, name in enumerate(names)
        if np.isfinite(observed.index[k]).any()
    ]
