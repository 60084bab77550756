"""A small stock simulated for the state-space model."""

import numpy as np

from catchbook.models.state_space.study.simulator import simulate
from support.stocks import write_stock


def simulated(years=20, seed=1):
    return simulate(np.random.default_rng(seed), years)


def write(folder, stock=None, tables=None, **overrides):
    """`tables` are added to the stock's own, or stand in their place."""
    stock = stock or simulated()
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in (stock.tables | (tables or {})).items():
        table.to_csv(folder / f"{name}.csv", index=False)
    settings = stock.settings | {"model": "state-space"}
    return write_stock(folder / "stock.yaml", settings, **overrides)
