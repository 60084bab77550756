"""Hindcast skill: each peel's forecast of the first index value that it lost.

It is scored against the naive forecast, the last value seen (Kell et al. 2021).
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from catchbook.analyses import forecast
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.model_parts.assessment import AgeStructuredAssessment
from catchbook.population.future import FutureStock
from catchbook.results.run import RunResult
from catchbook.settings.analyses import Projections
from catchbook.settings.overrides import Tree

COLUMNS = ["index", "peel", "year", "observed", "predicted", "naive", "age"]


def mase(table: pd.DataFrame) -> float:
    """Mean absolute scaled error, on the log scale. Below 1 beats the naive forecast."""
    model_error = np.log(table["observed"] / table["predicted"]).abs().mean()
    naive_error = np.log(table["observed"] / table["naive"]).abs().mean()
    return float(model_error / naive_error) if naive_error > 0 else np.nan


def run(fitted: Fitted, peels: Sequence[RunResult]) -> Findings:
    design = fitted.forecast_settings
    rows = [
        {**row, "peel": number}
        for number, peel in enumerate(peels, start=1)
        if peel.summary["converged"]
        for row in _first_forecasts(predictions(fitted, peel, number, design), peel)
    ]
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"age": "Int64"})
    scores = {name: _scores(forecasts) for name, forecasts in table.groupby("index")}
    return Findings({"indices": scores}, {"forecasts": table})


def predictions(fitted: Fitted, peel: RunResult, number: int, design: Projections) -> pd.DataFrame:
    """Every index in every year, by the peel's own settings and the projections' recruitment."""
    peeled = fitted.peeled(peel, number)
    model = peeled.assessment
    if not isinstance(model, AgeStructuredAssessment):
        return model.predict_indices(peeled.vector)
    removed = fitted.result.yearly("removed_biomass")["value"]
    known_catches = removed.loc[peel.summary["last_year"] + 1 :].tolist()
    at_the_median = np.zeros(1)
    stocks = [forecast.fitted_stock(peeled, design).after(None, at_the_median)]
    for catch in known_catches:
        stocks.append(
            forecast.after_catch(stocks[-1], catch, at_the_median, design.max_exploitation)
        )
    recruits = [float(stock.recruits[0]) for stock in stocks if isinstance(stock, FutureStock)]
    return model.predict_indices(peeled.vector, recruits)


def _first_forecasts(table: pd.DataFrame, peel: RunResult) -> Iterator[Tree]:
    """One for each index, or for each age of an index at age."""
    last_fitted = peel.observations.dropna(subset="residual").groupby("index")["year"].max()
    observed = table.dropna(subset="observed").reindex(columns=COLUMNS)
    for (name, _), series in observed.groupby(["index", "age"], sort=False, dropna=False):
        if name not in last_fitted:
            continue
        seen = series[series["year"] <= last_fitted[name]]
        dropped = series[series["year"] > max(last_fitted[name], peel.last_catch_year)]
        if len(seen) and len(dropped):
            yield dropped.iloc[0].to_dict() | {"naive": seen["observed"].iloc[-1]}


def _scores(forecasts: pd.DataFrame) -> Tree:
    """Over all ages together, each of which counts alike, and for each one."""
    by_age = {str(age): mase(rows) for age, rows in forecasts.groupby("age")}
    return {"points": forecasts["peel"].nunique(), "mase": mase(forecasts), "mase_by_age": by_age}
