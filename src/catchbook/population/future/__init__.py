"""A fitted stock after its data end."""

from catchbook.population.future.stock import FutureStock, LastYear

__all__ = ["FutureStock", "LastYear"]
