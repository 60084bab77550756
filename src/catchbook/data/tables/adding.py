"""Rows that are added up, such as gears, sexes or quarters: nothing twice, and nothing missing."""

import itertools
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from catchbook.data.tables import headings
from catchbook.data.tables.roles import SEX
from catchbook.data.tables.user_table import NO_YEAR, UserTable
from catchbook.wording import listed, spans

_TOTAL = re.compile(
    r"\b((sub|grand)?tot(als?|ales?|aux|ais|aal)?|sum|suma|soma|somme|summe|gesamt|ensemble)\b"
)
# Totals only if the numbers say so: "combined" may be a gear, and a blank an unsexed fish.
_PERHAPS = re.compile(r"^$|\b(all|both|combined|overall|pooled|annual|tod[oa]s|ambos|tous|alle)\b")
_PART, _PERHAPS_TOTAL, _CERTAIN_TOTAL = range(3)
_ROUNDING = 0.01


def _kind(label: str) -> int:
    text = headings.simplified(label)
    if "other" in text:
        return _PART
    if _TOTAL.search(text):
        return _CERTAIN_TOTAL
    return _PERHAPS_TOTAL if _PERHAPS.search(text) else _PART


def drop_totals(
    table: UserTable, keys: Sequence[int | None], groups: Sequence[int], values: Sequence[int]
) -> None:
    """Leave out rows that total others with the same `keys`, and refuse those that fail to."""
    if not groups:
        return
    labels = pd.DataFrame({n: table.groups(n) for n in (*keys, *groups) if n is not None})
    labels = labels.assign(whole=0)
    amounts = pd.DataFrame(table.numbers(values)).fillna(0)
    kinds = pd.DataFrame(
        {n: labels[n].map({v: _kind(v) for v in labels[n].unique()}) for n in groups}
    )
    dropped = np.zeros(len(labels), bool)
    for count in range(1, len(groups) + 1):
        for over in map(list, itertools.combinations(groups, count)):
            named_as_totals = (kinds[over] > _PART).all(axis=1).to_numpy() & ~dropped
            for _, group in labels[named_as_totals].groupby(over):
                candidates = labels.index.isin(group.index)
                # A total's parts are the rows that are not totals over the same columns.
                parts = ~dropped & ~named_as_totals
                same = [n for n in labels if n not in over]
                sums = amounts[parts].groupby([labels.loc[parts, n] for n in same]).sum()
                wanted = pd.MultiIndex.from_frame(labels.loc[candidates, same])
                beside = sums.reindex(wanted if len(same) > 1 else wanted.get_level_values(0))
                certain = (kinds.loc[group.index, over] == _CERTAIN_TOTAL).any(axis=None)
                dropped |= _judge(table, over, candidates, amounts, beside.to_numpy(), certain)
    if dropped.any():
        table.note(f"totals in row {listed(table.lines[dropped])} were left out")
        table.keep(~dropped)
    for column in groups:
        _warn_of_unnamed_total(table, labels[~dropped], column, amounts[~dropped])
    added = [column for column in groups if table.roles.get(column) != SEX]
    if varied := [n for n in added if labels.loc[~dropped, n].nunique() > 1]:
        table.note(f"rows were added up over {listed(map(table.heading, varied))}")


def _judge(
    table: UserTable,
    over: list[int],
    candidates: np.ndarray,
    amounts: pd.DataFrame,
    sums: np.ndarray,
    certain: bool,
) -> np.ndarray:
    """Which candidates are totals. One with no parts beside it is the only record of its fish."""
    paired = ~np.isnan(sums).all(axis=1)
    is_total = np.zeros(candidates.size, bool)
    stated = amounts[candidates].to_numpy()[paired]
    sums = sums[paired]
    agrees = np.isclose(stated, sums, rtol=_ROUNDING, atol=_ROUNDING * sums.max(initial=0) / 10)
    is_blank = not any(table.text(int(candidates.argmax()), n) for n in over)
    rows = np.flatnonzero(candidates)[paired]
    if agrees.all() or certain or (not is_blank and stated.sum() > 0.9 * sums.sum()):
        is_total[rows] = True
        faulty = np.isin(np.arange(candidates.size), rows[~agrees.all(axis=1)])
        cause = "this total is not the sum of the other rows; choose it or them with `where`"
        if not table.is_faulty:  # a cell that could not be read would be the real cause
            table.refuse(faulty, over[:1], cause)
    return is_total


def _warn_of_unnamed_total(
    table: UserTable, labels: pd.DataFrame, column: int, amounts: pd.DataFrame
) -> None:
    """A row that is half of everything may be a total by another name, or a coincidence."""
    sizes = amounts.sum(axis=1).groupby(labels[column]).sum()
    if len(sizes) < 3:
        return
    largest = sizes.idxmax()
    same = [labels[n] for n in labels if n != column]
    signed = amounts.mul(np.where(labels[column] == largest, 1, -1), axis=0).groupby(same).sum()
    if (signed.abs() <= _ROUNDING / 2 * amounts.groupby(same).sum()).all(axis=None):
        table.warn(
            f"{table.heading(column)} {largest} equals the sum of the others, and was added to "
            "them. If it is their total, it is counted twice: choose rows with the setting where"
        )


def warn_of_gaps(
    table: UserTable, records: pd.DataFrame, groups: Sequence[int], by_column: bool
) -> None:
    """Name the parts that some years lack. `records` has a row, column and year for each value."""
    rows = records["row"].to_numpy()
    parts = [
        np.array([f"{table.heading(n)} {text or 'blank'}" for text in table.groups(n)], object)[
            rows
        ]
        for n in groups
    ]
    if by_column:
        parts.append(records["column"].map(table.heading).to_numpy())
    years = set(records["year"]) - {NO_YEAR}
    if not parts or not years:
        return
    gaps = [
        f"{', '.join(map(str, names))} in {spans(years - set(group_years))}"
        for names, group_years in records["year"].groupby(parts)
        if years - set(group_years)
    ]
    if gaps:
        shown_gaps = gaps if len(gaps) <= 6 else [*gaps[:6], "and others"]
        table.warn(
            f"there is nothing for {'; '.join(shown_gaps)}. That "
            "was taken as no catch: enter 0 to confirm it, or add what is missing"
        )


def telling_apart(table: UserTable, first: int, again: int, known: Sequence[int | None]) -> str:
    """Advice on two rows with the same keys, which names a column that differs between them."""
    differing = [n for n in table.others(known) if table.codes[first, n] != table.codes[again, n]]
    names = sorted(differing, key=lambda n: len(table.distinct(n)[0]))[:1]
    if not names:
        return "remove one"
    name = table.heading(names[0])
    can_add = hasattr(table.settings, "sum_over")
    adding = f"add them up with `sum_over: [{name}]`, or " if can_add else ""
    return f"the rows differ in {name}: {adding}choose some with `where`"


def refuse_repeats(
    table: UserTable, keys: pd.DataFrame, column: int, known: Sequence[int | None], cause: str
) -> None:
    """Refuse, in `column`, each row whose `keys` are those of an earlier one."""
    if (repeats := keys.duplicated().to_numpy()).any():
        again = int(repeats.argmax())
        first = int((keys == keys.iloc[again]).all(axis=1).argmax())
        table.refuse(repeats, [column], f"{cause}; {telling_apart(table, first, again, known)}")
