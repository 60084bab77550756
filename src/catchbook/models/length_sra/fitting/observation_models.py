"""The observation models that give data like Length-SRA's."""

import numpy as np

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.delta import Arrays
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.lengths.simulator import USUAL_ERROR
from catchbook.population.dynamics import RECENT_YEARS

from ..equations.dynamics import Inputs
from ..equations.reference_points import lengths_caught


def observation_models(
    names: list[str], observed: Observed, inputs: Inputs, derived: Arrays
) -> list[ObservationModel]:
    """Within an age, fish are caught at the lengths at which they recently were."""
    recent = np.flatnonzero(observed.catch.numbers.any(axis=1))[-RECENT_YEARS:]
    measured = np.nan if observed.measured is None else np.median(observed.measured[recent])
    has_sample_size = measured >= 1
    models = [
        ObservationModel(
            table="catch_at_length",
            labels={},
            column="catch",
            per_fish=lengths_caught(inputs, derived["numbers_at_age"], recent),
            sd=0 if has_sample_size else USUAL_ERROR,
            sample_size=measured if has_sample_size else 0,
        )
    ]
    for row, name in enumerate(names):
        has_value = np.isfinite(observed.index[row])
        if has_value.any():
            index = ObservationModel(
                table="indices",
                labels={"index": name},
                column="value",
                per_fish=np.asarray(inputs.index_weight)[row, -1, :, None],
                timing=0 if inputs.index_timing is None else float(inputs.index_timing[row]),
                sd=np.sqrt(derived["index_variance"][row, has_value][-1]),
                last_expected=derived["predicted_index"][row, -1:],
            )
            models.append(index)
    return models
