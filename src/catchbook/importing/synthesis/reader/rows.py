"""The lists of a Stock Synthesis file, each of which ends at a row that starts with −9999."""

from collections.abc import Mapping

import pandas as pd

from catchbook.data.files.number_stream import NON_NEGATIVE, NumberStream, Rule

END = -9999


def is_at_end(file: NumberStream) -> bool:
    return file.position < len(file.tokens) and file.tokens[file.position][0].startswith(str(END))


def until_end(
    file: NumberStream,
    what: str,
    columns: list[str],
    rules: Mapping[str, Rule],
    more: int = 0,
    more_rule: Rule | None = NON_NEGATIVE,
) -> pd.DataFrame:
    """`more` values follow the named columns, under their numbers. `line` is each row's place."""
    rows: list[list[float]] = []
    while not is_at_end(file):
        row = {name: file.number(f"{what}: {name}", rules.get(name)) for name in columns}
        line = file.line
        is_used = min(row.get("year", 1), row.get("fleet", 1)) > 0
        values = file.numbers(
            f"{what} of {row[columns[0]]:g}", more, more_rule if is_used else None
        )
        rows.append([*row.values(), *values, line])
    file.numbers(f"{what}: the closing row", len(columns) + more)
    table = pd.DataFrame(rows, columns=[*columns, *range(more), "line"], dtype=float)
    whole = [name for name in ("year", "fleet", "line") if name in table]
    return table.astype(dict.fromkeys(whole, int))
