"""Fork, total and standard length. They differ by a tenth, enough to halve or double an SPR."""

from collections.abc import Mapping

import pandas as pd

from catchbook.data.tables import headings
from catchbook.data.tables.user_table import UserTable
from catchbook.errors import SettingError
from catchbook.settings.tables import AgeSampleTable, LengthTable
from catchbook.wording import listed


def stated_type(table: UserTable, length: int | None) -> str | None:
    """By the heading of the lengths, or by a column that gives every row the same type."""
    stated = {None if length is None else headings.length_type(table.heading_with_unit(length))}
    for column in table.unassigned():
        if table.meaning(column).label == "length_type":
            kinds = {headings.length_type(cell) for cell in table.distinct(column)[0] if cell != ""}
            if len(kinds) == 1 and None not in kinds:  # any mixture is refused with other labels
                table.assign([column], "the type of length")
                stated |= kinds
    if len(types := sorted(filter(None, stated))) > 1:
        raise table.heading_error(f"it says both that these are {listed(types)} lengths")
    return types[0] if types else None


def to_stock_lengths(
    table: UserTable,
    headed: str | None,
    settings: LengthTable | AgeSampleTable,
    rows: pd.DataFrame,
    wanted: str | None,
) -> tuple[pd.DataFrame, str | None]:
    """The rows in the life history's type of length, and the type they then have, if known."""
    if headed and settings.length_type not in (None, headed):
        cause = f"its heading says {headed} length, but `length_type` says {settings.length_type}"
        raise table.heading_error(cause)
    measured_as = settings.length_type or headed
    relation = settings.length_conversion
    if relation is None:
        if measured_as and wanted and measured_as != wanted:
            raise table.heading_error(
                f"these are {measured_as} lengths, but the life history is in {wanted} length. "
                f"Give the table a `length_conversion`: {wanted} length = intercept + slope × "
                f"{measured_as} length"
            )
        if measured_as and not wanted:
            table.note(f"these are {measured_as} lengths, as the life history's were assumed to be")
        return rows.assign(converted=False), measured_as
    if measured_as and measured_as == wanted:
        cause = (
            f"both it and the life history are in {measured_as} length; remove `length_conversion`"
        )
        raise table.heading_error(cause)
    edges = (relation.intercept + relation.slope * rows[["lower", "upper"]]).clip(lower=0).round(9)
    table.note(
        f"{measured_as or 'its'} lengths became {wanted or 'the life history’s'} lengths, as "
        f"{relation.intercept:g} + {relation.slope:g} × length"
    )
    return rows.assign(**edges, converted=rows["lower"] < rows["upper"]), wanted


def require_one_type(types: Mapping[str, str | None]) -> None:
    """Tables, by name, must agree with each other even if the life history does not say."""
    stated = {name: kind for name, kind in types.items() if kind}
    if len(set(stated.values())) > 1:
        differing = listed(f"{name} has {kind} length" for name, kind in stated.items())
        cause = f"{differing}; give the life history's here, and the others a `length_conversion`"
        raise SettingError("length_type", cause)
