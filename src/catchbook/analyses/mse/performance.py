"""Performance statistics of one procedure under one operating model, with Monte Carlo errors."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from catchbook.analyses.studies.summary import median_error
from catchbook.inference.delta import quantiles
from catchbook.settings.section import validating_settings
from catchbook.settings.status import Status

LEVEL = 0.9
TERMS = {"short": slice(0, 5), "medium": slice(5, 10), "long": slice(10, None)}
"""The managed years in each, counted from zero."""
WORST_RISK = "worst_risk_"
"""With a term's name, that of a statistic."""


@validating_settings
def statistics(years: pd.DataFrame, status: Status) -> pd.DataFrame:
    """Each is found within a replicate first, since its years are not independent."""
    replicate = years["replicate"]
    standing = years[status.quantity]
    is_below_limit = standing < years.get("risk_line", status.limit)
    catch = years["catch"]
    errors = years["estimate"] / years["truth"] - 1
    total = catch.groupby(replicate).sum()
    changes = catch.groupby(replicate).diff().abs().groupby(replicate).sum()
    means = {
        "p_below_limit": is_below_limit.groupby(replicate).mean(),
        "p_ever_below_limit": is_below_limit.groupby(replicate).any(),
        "p_below_target": (standing < status.lines.get("target", 0)).groupby(replicate).mean(),
        "mean_catch": catch.groupby(replicate).mean(),
        "catch_variation": (changes / total).where(total > 0, 0),
        "failed_fits": years["failed"].groupby(replicate).mean(),
    }
    if "target" not in status.lines:
        del means["p_below_target"]
    medians = {
        "median_catch": means["mean_catch"],
        f"final_{status.quantity}": standing.groupby(replicate).last(),
        "assessment_bias": errors.groupby(replicate).median(),
        "assessment_error": errors.abs().groupby(replicate).median(),
    }
    rows = list(_worst_risks(years, is_below_limit))
    for name, values in means.items():
        rows.append((name, values.mean(), values.astype(float).sem()))
    for name, values in medians.items():
        if values.count():
            rows.append((name, values.median(), median_error(values)))
    return pd.DataFrame(rows, columns=["statistic", "value", "se"]).dropna(subset="value")


def _worst_risks(
    years: pd.DataFrame, is_below_limit: pd.Series
) -> Iterator[tuple[str, float, float]]:
    """ICES's Prob3: the largest yearly probability of being below the limit, in each term."""
    yearly_risk = is_below_limit.groupby(years["year"]).mean()
    replicates = years["replicate"].nunique()
    for term, span in TERMS.items():
        if len(risks := yearly_risk.iloc[span]):
            worst = risks.max()
            yield WORST_RISK + term, worst, np.sqrt(worst * (1 - worst) / replicates)


def last_term(scores: pd.DataFrame) -> str:
    """The latest term that the simulated years reach, from a table of statistics."""
    scored = set(scores["statistic"])
    return [term for term in TERMS if WORST_RISK + term in scored][-1]


def first_assessment(years: pd.DataFrame) -> dict[str, float]:
    """The first page's limit and depletion, and a refit's medians from the same data."""
    first = years[years["year"] == years["year"].min()]
    columns = ["year", "limit", "estimate", "refit_limit", "refit_estimate"]
    return first[columns].median().to_dict() if first["refit_limit"].notna().any() else {}


def trajectories(years: pd.DataFrame) -> pd.DataFrame:
    tables = []
    for quantity in filter(years.__contains__, ("depletion", "spawning_biomass", "catch")):
        wide = years.pivot(index="replicate", columns="year", values=quantity)
        bounds = quantiles(wide.to_numpy(), LEVEL)
        tables.append(pd.DataFrame({"quantity": quantity, "year": wide.columns, **bounds}))
    return pd.concat(tables)
