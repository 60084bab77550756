"""A simulation study's errors, summarised. Failed fits are counted, and otherwise left out."""

import numpy as np
import pandas as pd

SELECTIVITY_QUANTILES = {"lower": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "upper": 0.975}


def summarise_errors(errors: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for keys, group in errors.groupby(["scenario", "estimator", "quantity"], sort=False):
        usable = group.loc[group["converged"], "relative_error"].dropna()
        spread = usable.quantile(0.75) - usable.quantile(0.25)
        # The large-sample error of a median, with the spread taken from the quartiles.
        error = 0.929 * spread / np.sqrt(len(usable)) if len(usable) else np.nan
        counts = len(group), (~group["converged"]).sum(), len(usable)
        rows.append((*keys, *counts, usable.median(), error, usable.abs().median()))
    names = ["fits", "failed", "used", "median", "median_se", "median_absolute"]
    return pd.DataFrame(rows, columns=["scenario", "estimator", "quantity", *names])


def summarise_selectivity(table: pd.DataFrame) -> pd.DataFrame:
    cells = table.groupby(["scenario", "estimator", "year", "age"], sort=False)
    columns = {name: cells["estimate"].quantile(q) for name, q in SELECTIVITY_QUANTILES.items()}
    return pd.DataFrame({"truth": cells["truth"].first(), **columns}).reset_index()
