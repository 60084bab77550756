"""The advice distribution, as its files hold it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Advice:
    quantity: str
    """The one that status is judged by."""
    summary: dict[str, Any]
    draws: pd.DataFrame
    estimates: pd.DataFrame
    series: pd.DataFrame

    def estimate(self, quantity: str) -> pd.Series:
        return self.estimates.set_index("quantity").loc[quantity]

    def yearly(self, quantity: str) -> pd.DataFrame:
        """As a run's series, with the median as `value`."""
        rows = self.series[self.series["quantity"] == quantity]
        return rows.rename(columns={"median": "value"}).set_index("year")

    def p_below(self, line: float, quantity: str | None = None) -> float:
        return float((self.draws[quantity or self.quantity] < line).mean())

    def standing(self, status: Mapping[str, float]) -> dict[str, float]:
        """`status` has the `target` and the `limit`, as far as the stock has them."""
        lines = [line for line in ("target", "limit") if line in status]
        risks = {f"p_below_{line}": self.p_below(status[line]) for line in lines}
        return {**self.estimate(self.quantity).to_dict(), **risks}
