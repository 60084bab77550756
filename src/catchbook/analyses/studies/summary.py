"""A simulation study's errors, summarised. Failed fits are counted, and otherwise left out."""

import numpy as np
import pandas as pd

SELECTIVITY_QUANTILES = {"lower": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "upper": 0.975}


def median_error(values: pd.Series) -> float:
    """The large-sample error of a median, with the spread taken from the quartiles."""
    spread = values.quantile(0.75) - values.quantile(0.25)
    return float(0.929 * spread / np.sqrt(values.count())) if values.count() else np.nan


def summarise_errors(errors: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for keys, group in errors.groupby(["scenario", "estimator", "quantity"], sort=False):
        usable = group.loc[group["converged"], "relative_error"].dropna()
        counts = len(group), (~group["converged"]).sum(), len(usable)
        rows.append((*keys, *counts, usable.median(), median_error(usable), usable.abs().median()))
    names = ["fits", "failed", "used", "median", "median_se", "median_absolute"]
    return pd.DataFrame(rows, columns=["scenario", "estimator", "quantity", *names])


def summarise_selectivity(table: pd.DataFrame) -> pd.DataFrame:
    cells = table.groupby(["scenario", "estimator", "year", "age"], sort=False)
    columns = {name: cells["estimate"].quantile(q) for name, q in SELECTIVITY_QUANTILES.items()}
    return pd.DataFrame({"truth": cells["truth"].first(), **columns}).reset_index()


def summarise_statistics(statistics: pd.DataFrame) -> pd.DataFrame:
    """Each statistic's mean, over the replicates in which every estimator has it.

    A DIC becomes its excess over that of the estimator with the lowest mean. `mad` is the mean
    absolute deviation of μ₂.
    """
    rows = []
    for (scenario, quantity), group in statistics.groupby(["scenario", "quantity"], sort=False):
        wide = group.pivot(index="replicate", columns="estimator", values="value").dropna()
        wide = wide[group["estimator"].unique()]
        if str(quantity).endswith("dic") and len(wide):
            wide = wide.sub(wide[wide.mean().idxmin()], axis=0)
        tables = {quantity: wide}
        if quantity == "mu_2":
            tables["mad"] = (wide - wide.mean()).abs()
        for name, table in tables.items():
            for estimator, values in table.items():
                rows.append((scenario, estimator, name, len(values), values.mean(), values.sem()))
    return pd.DataFrame(
        rows, columns=["scenario", "estimator", "quantity", "used", "mean", "mean_se"]
    )
