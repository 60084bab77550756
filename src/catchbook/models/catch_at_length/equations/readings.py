"""What one fish of each sex and age adds to each series, in the last year."""

from jax import Array

from catchbook.inference.engine import jnp

from .dynamics import Inputs, run_stock, yearly
from .objective import seen_per_fish


def readings(vector: Array, inputs: Inputs) -> dict[str, Array]:
    """A gear's lengths are the chances of each bin for a fish that it takes."""
    stock = run_stock(vector, inputs)
    found = {}
    years = len(stock.fishing)
    for name, gear in inputs.gears.items():
        own = stock.selected[name]
        curve = own.at_length[gear.row_of_year[years - 1]]
        lengths = (yearly(own.key, years)[years - 1] * curve[:, None]) @ inputs.bins + 1e-300
        found[f"lengths:{name}"] = lengths / lengths.sum(axis=-1, keepdims=True)
        found[f"fish:{name}"] = own.fish[years - 1]
        found[f"weight:{name}"] = own.weight[years - 1]
        found[f"errors:{name}"] = jnp.append(*gear.errors(vector)[1:])
    for name, survey in inputs.surveys.items():
        found[f"index:{name}"] = seen_per_fish(stock, survey)[years - 1]
    return found
