"""Indices whose catchability the run lets change, which the generic models take as constant."""

import pandas as pd

from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.control_file import ControlFile
from catchbook.wording import spans


def by_period(
    name: str, index: pd.DataFrame, control: ControlFile, fleet: int, draft: Draft
) -> list[pd.DataFrame]:
    """The index in each block of catchability. Joined, the step between them would be a trend."""
    log_q = control.catchability.get(fleet)
    if not log_q or not 0 < log_q.blocks <= len(control.blocks):
        note_varying(name, control, fleet, draft)
        return [index]
    if log_q.deviation_years or log_q.follows_environment:
        note_varying(name, control, fleet, draft)
    bounds = control.blocks[log_q.blocks - 1]
    block = pd.Series(0, index.index)
    for number, (first, last) in enumerate(zip(bounds[::2], bounds[1::2], strict=True), start=1):
        block[index["year"].between(first, last)] = number
    is_alone = block.groupby(block).transform("size") == 1
    if is_alone.any():
        years = spans(index["year"][is_alone])
        draft.left_out.append(f"The index {name} in {years}, where each year has a q of its own.")
    periods = [rows for _, rows in index[~is_alone].groupby(block, sort=False)]
    if len(periods) > 1:
        draft.approximated.append(f"The index {name} is split where its catchability changes.")
    return periods


def note_varying(name: str, control: ControlFile, fleet: int, draft: Draft) -> None:
    log_q = control.catchability.get(fleet)
    if log_q.varies if log_q else control.catchability_varies:
        text = f"The catchability of {name} is constant, whereas the run's may change through time."
        draft.approximated.append(text)
        draft.caveats.append(text)
