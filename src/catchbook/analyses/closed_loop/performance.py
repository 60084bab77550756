"""One procedure's replicates in one world, summarised. Errors are those of the Monte Carlo."""

import pandas as pd

from catchbook.analyses.study_summary import median_error
from catchbook.inference.delta import quantiles

LEVEL = 0.9


def statistics(years: pd.DataFrame, status: dict[str, float]) -> pd.DataFrame:
    """Each is found within a replicate first, since its years are not independent."""
    replicate, depletion, catch = years["replicate"], years["depletion"], years["catch"]
    errors, total = years["estimate"] / years["truth"] - 1, catch.groupby(replicate).sum()
    changes = catch.groupby(replicate).diff().abs().groupby(replicate).sum()
    means = {
        "p_below_limit": (depletion < status["limit"]).groupby(replicate).mean(),
        "p_ever_below_limit": (depletion < status["limit"]).groupby(replicate).any(),
        "p_below_target": (depletion < status["target"]).groupby(replicate).mean(),
        "mean_catch": catch.groupby(replicate).mean(),
        "catch_variation": (changes / total).where(total > 0, 0),
        "failed_fits": years["failed"].groupby(replicate).mean(),
    }
    medians = {
        "median_catch": means["mean_catch"],
        "final_depletion": depletion.groupby(replicate).last(),
        "assessment_bias": errors.groupby(replicate).median(),
        "assessment_error": errors.abs().groupby(replicate).median(),
    }
    rows = [(name, own.mean(), own.astype(float).sem()) for name, own in means.items()]
    rows += [(n, own.median(), median_error(own)) for n, own in medians.items() if own.count()]
    return pd.DataFrame(rows, columns=["statistic", "value", "se"]).dropna(subset="value")


def trajectories(years: pd.DataFrame) -> pd.DataFrame:
    tables = []
    for quantity in ("depletion", "catch"):
        wide = years.pivot(index="replicate", columns="year", values=quantity)
        bounds = quantiles(wide.to_numpy(), LEVEL)
        tables.append(pd.DataFrame({"quantity": quantity, "year": wide.columns, **bounds}))
    return pd.concat(tables)
