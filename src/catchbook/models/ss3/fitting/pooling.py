"""Which bins of each sample are pooled. The observed fish decide it."""

from collections.abc import Callable

import numpy as np

from catchbook.population.parts import floats

from ..data.observed import Samples
from ..equations.compositions import Pooling


def pooling_of(samples: Samples, setting: Callable[[str], np.ndarray]) -> Pooling:
    """`setting` gives one of the compositions' settings for each sample."""
    sexes = samples.labels["sexes"].to_numpy()
    _, sex_count, bin_count = samples.fish.shape
    bins = np.arange(bin_count)
    is_counted = np.column_stack([sexes != "male", sexes != "female"])[:, :sex_count, None]
    as_females = np.select(
        [sexes == "unsexed", sexes == "both"], [bin_count, setting("combined_bins")]
    )
    first_bin = np.column_stack([0 * as_females, as_females])[:, :sex_count, None]
    pooling = Pooling(
        is_counted=floats(is_counted),
        as_females=as_females[:, None],
        is_cell=is_counted & (bins >= first_bin),
        constant=floats(setting("constant"))[:, None, None],
        tails=None,
    )
    compression = np.nan_to_num(setting("tail_compression").astype(float), nan=-1)[:, None, None]
    folded = setting("folded_bins")[:, None, None]
    if (compression < 0).all() and not folded.any():
        return pooling

    fish = pooling.by_sex(samples.fish)
    shares = fish / np.maximum(fish.sum(axis=(1, 2), keepdims=True), 1e-300)
    has_tails = (shares > 0).sum(axis=2, keepdims=True) > 1
    in_lower_tail = has_tails & (shares.cumsum(axis=2) <= compression)
    in_upper_tail = has_tails & (shares[..., ::-1].cumsum(axis=2) <= compression)
    from_the_top = np.maximum(in_upper_tail.sum(axis=2, keepdims=True), folded)
    highest = np.maximum(bin_count - 1 - from_the_top, first_bin).clip(0, bin_count - 1)
    lowest = np.minimum(np.maximum(in_lower_tail.sum(axis=2, keepdims=True), first_bin), highest)
    is_cell = pooling.is_cell & (bins >= lowest) & (bins <= highest)
    return pooling._replace(is_cell=is_cell, tails=(lowest, highest))
