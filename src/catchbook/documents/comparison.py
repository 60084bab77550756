"""A comparison of two builds, in the Markdown that GitHub shows."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from catchbook.analyses.comparison.differences import Change, Comparison, Move, StockDifferences
from catchbook.analyses.comparison.stored import STATUS, Number
from catchbook.wording import listed, number

_LONGEST_VALUE = 80


def comparison_text(comparison: Comparison) -> str:
    blocks = ["# Comparison of the assessments", _conclusion(comparison)]
    blocks += [f"**Out of date:** {_text(doubt)}." for doubt in comparison.doubts]
    for stock in comparison.stocks:
        blocks += [
            f"## {_text(stock.name)}",
            *_results(stock),
            *_verdicts(stock),
            *_warnings(stock),
            *_inputs(stock),
        ]
    return "\n\n".join(blocks) + "\n"


def _conclusion(comparison: Comparison) -> str:
    within = f"a tolerance of {100 * comparison.tolerance:g}%"
    moved = [stock.name for stock in comparison.stocks if not stock.results_agree]
    groups = {
        f"Results moved, beyond {within}": moved,
        "Only in the new results": comparison.added,
        "Only in the old results": comparison.removed,
    }
    sentences = [
        f"**{words}:** {_text(listed(names, 50))}." for words, names in groups.items() if names
    ]
    if sentences:
        return "\n\n".join(sentences)
    if comparison.doubts:
        return "**Not confirmed.** The stored results agree, but some need to be built again."
    if any(stock.judgements for stock in comparison.stocks):
        return f"**Nothing moved** but the posterior's checks, within {within}."
    return f"**Nothing moved.** Status, advice and warnings agree, within {within}."


def _results(stock: StockDifferences) -> Iterator[str]:
    moved = stock.beyond_tolerance
    if stock.results_agree:
        largest = max((move.size for move in stock.moves), default=0)
        extent = f"differ by at most {100 * largest:.2g}%" if largest else "are the same"
        yield f"Nothing moved: the {len(stock.moves):,} numbers compared {extent}."
        return
    shown = [
        move
        for move in stock.moves
        if move.number.group == STATUS or (move.number.is_shown and move in moved)
    ]
    if shown:
        rows = [[_text(m.number.label), _amount(m.old), _amount(m.new), _shift(m)] for m in shown]
        yield _table(["Status and advice", "Old", "New", "Change"], rows)
    if rows := list(_counted([move for move in moved if move not in shown])):
        yield _table(["Also moved", "Numbers", "Most of all", "Old", "New"], rows)


def _verdicts(stock: StockDifferences) -> Iterator[str]:
    if stock.results_agree and stock.judgements:
        yield "The posterior's checks differ, as rounding alone can make them. They do not count."
    rows = [
        [_text(change.name), _text(change.old or "none"), _text(change.new or "none")]
        for change in stock.verdicts
    ]
    if rows:
        yield _table(["Finding", "Old", "New"], rows)


def _warnings(stock: StockDifferences) -> Iterator[str]:
    groups = {
        "New warnings": stock.new_warnings,
        "Warnings lifted": stock.lifted_warnings,
        "Warnings with other figures now": stock.restated_warnings,
    }
    for heading, texts in groups.items():
        if texts:
            yield f"{heading}:\n\n" + "\n".join(f"- {_text(text)}" for text in texts)
    if not any(groups.values()):
        yield "The warnings are the same."


def _counted(moves: list[Move]) -> Iterator[list[str]]:
    """A row for each group, with its largest move. One that both sides have says the most."""
    in_order = sorted(moves, key=lambda move: move.number.group)
    for group, members in groupby(in_order, key=lambda move: move.number.group):
        items = list(members)
        largest = max(items, key=lambda move: (math.isfinite(move.size), move.size))
        sides = _amount(largest.old), _amount(largest.new)
        yield [group, f"{len(items):,}", _text(largest.number.label), *sides]


def _inputs(stock: StockDifferences) -> Iterator[str]:
    if stock.files:
        rows = [[_code(change.name), _fate(change)] for change in stock.files]
        yield _table(["File", "Change"], rows)
    for heading, changes in (("Setting", stock.settings), ("Version of", stock.versions)):
        if changes:
            rows = [
                [_code(change.name), _value(change.old), _value(change.new)] for change in changes
            ]
            yield _table([heading, "Old", "New"], rows)
    kinds = {"data files": stock.files, "settings": stock.settings}
    if stock.has_full_record:
        kinds["versions"] = stock.versions
    if same := [kind for kind, changes in kinds.items() if not changes]:
        yield f"The {listed(same)} are the same."
    if not stock.has_full_record:
        yield (
            "An earlier release made some of these results and recorded no versions, so only the "
            "base run's data files and settings were compared."
        )


def _fate(change: Change) -> str:
    if change.old is None:
        return "added"
    return "removed" if change.new is None else "changed"


def _amount(stored: Number | None) -> str:
    if stored is None:
        return "none"
    if stored.is_judged_absolutely:
        return f"{stored.value:.3f}".replace("-", "−")
    return _text(f"{number(stored.value, 4)} {stored.unit}")


def _shift(move: Move) -> str:
    if not (move.old and move.new and math.isfinite(move.size)):
        return ""
    difference = move.new.value - move.old.value
    if difference == 0:
        return "none"
    if move.old.is_judged_absolutely:
        return f"{100 * difference:+.1f} points".replace("-", "−")
    if move.old.value == 0:
        return ""
    return f"{difference / abs(move.old.value):+.1%}".replace("-", "−")


def _value(value: Any) -> str:
    if value is None:
        return "none"
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return _code(text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…")


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _text(text: str) -> str:
    """Users' text stays text. The documents' own escaping would clutter a terminal."""
    flat = re.sub(r"[\x00-\x1f\x7f\s]+", " ", text).strip()
    escaped = re.sub(r"[\\`*_\[\]<>|$~&#@]|:(?=\S)|^[-+=]|(?<=www)\.", r"\\\g<0>", flat)
    return re.sub(r"^(\d+)([.)])(?= )", r"\1\\\2", escaped)


def _code(text: str) -> str:
    """For a table's cell."""
    flat = re.sub(r"[\x00-\x1f\x7f]", " ", text).replace("|", "\\|")
    fence = "`" * (max(map(len, re.findall("`+", flat)), default=0) + 1)
    return f"{fence} {flat} {fence}" if "`" in flat or not flat else f"`{flat}`"
