"""What one fish of each sex and age adds to each series in the last year, for an MSE."""

from typing import NamedTuple

from jax import Array

from .dynamics import Inputs, run_stock, yearly
from .objective import seen_per_fish


class GearSampling(NamedTuple):
    selectivity: Array  # (S, A)
    selected_weight: Array  # (S, A)
    lengths: Array  # (S, A, L): the chance of each bin, for a fish that the gear takes
    effective_size: Array
    """That of its last sample."""
    mean_length_sd: Array


class Sampling(NamedTuple):
    gears: dict[str, GearSampling]
    indices: dict[str, Array]  # (S, A)


def last_year_sampling(vector: Array, inputs: Inputs) -> Sampling:
    stock = run_stock(vector, inputs)
    year_count = len(stock.fishing)
    last = year_count - 1
    gears = {}
    for name, gear in inputs.gears.items():
        selected = stock.selected[name]
        curve = selected.at_length[gear.row_of_year[last]]
        lengths = (yearly(selected.key, year_count)[last] * curve[:, None]) @ inputs.bins + 1e-300
        errors = gear.errors(vector)
        gears[name] = GearSampling(
            selectivity=selected.fish[last],
            selected_weight=selected.weight[last],
            lengths=lengths / lengths.sum(axis=-1, keepdims=True),
            effective_size=errors.effective_sizes[-1],
            mean_length_sd=errors.mean_length_sd,
        )
    indices = {name: seen_per_fish(stock, survey)[last] for name, survey in inputs.surveys.items()}
    return Sampling(gears, indices)
