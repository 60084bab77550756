"""Tables with a row for each sample of lengths or of ages, as long tables of fish."""

import re

import numpy as np
import pandas as pd

from .columns import ANY_OR_BLANK, MONTH, NON_NEGATIVE, POSITIVE, WHOLE, Column, NamedColumns

PARTS = ("whole", "discarded", "retained")
SEXES = ("unsexed", "female", "male", "both")
"""Whom a sample holds. With `both`, it is one distribution over the two sexes."""
OF_A_SAMPLE: dict[str, Column] = {"month": MONTH, "sexes": SEXES, "part": PARTS, "size": POSITIVE}
OF_AGES: dict[str, Column] = {"error": WHOLE, "shortest": ANY_OR_BLANK, "longest": ANY_OR_BLANK}
_HEADING = re.compile(r"([fm]?)(\d+\.?\d*)")


def read_samples(
    source: NamedColumns, years: range, sex_count: int, labels: dict[str, Column], axis: str
) -> pd.DataFrame:
    """A row for each sample, sex and bin. `axis` names the bins' lower edges.

    Each sample's fish add up to its size. Empty bins are kept only in the last year, which an MSE
    continues.
    """
    samples = source.read(years, **labels)
    edges, fish = _frequencies(source, sex_count)
    if sex_count == 2:
        fish[samples["sexes"] == "male", 0] = 0
        fish[samples["sexes"].isin(["unsexed", "female"]), 1] = 0
    else:
        source.refuse(samples["sexes"] != "unsexed", "sexes", "a stock of one sex has only unsexed")
    totals = fish.sum(axis=(1, 2))
    source.refuse(totals == 0, "size", "this sample has no fish")
    fish *= (samples.pop("size").to_numpy() / totals)[:, None, None]
    is_last = (samples["year"] == samples["year"].max()).to_numpy()[:, None, None]
    is_held = np.column_stack([samples["sexes"] != "male", samples["sexes"].isin(SEXES[2:])])
    sample, sex, column = np.nonzero((fish > 0) | (is_last & is_held[:, :sex_count, None]))
    samples["sample"] = samples.groupby("year").cumcount()
    cells = {"is_male": sex, axis: edges[column], "fish": fish[sample, sex, column]}
    return samples.iloc[sample].assign(**cells)


def _frequencies(source: NamedColumns, sex_count: int) -> tuple[np.ndarray, np.ndarray]:
    """The bins' lower edges, and the frequencies (samples, sexes, bins)."""
    values = source.rest("the fish in each bin", NON_NEGATIVE)
    matches = [_HEADING.fullmatch(heading.casefold()) for heading in values.columns]
    headings = [(match[1], float(match[2])) for match in matches if match]
    edges = sorted({edge for _, edge in headings})
    expected = [(sex, edge) for sex in (("f", "m") if sex_count == 2 else ("",)) for edge in edges]
    if len(edges) < 2 or None in matches or sorted(headings) != expected:
        example = "f20, f22 … and then m20, m22 …" if sex_count == 2 else "20, 22 …"
        cause = f"the other columns should each be headed by a bin's lower edge, as in {example}"
        raise source.table.heading_error(cause)
    in_order = values.to_numpy()[:, [headings.index(heading) for heading in expected]]
    return np.array(edges), in_order.reshape(len(values), sex_count, -1).copy()
