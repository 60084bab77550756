"""The rows of a table in an R file: a data frame, a matrix, or a list of equal columns."""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from catchbook.data.tables.year_labels import read_years
from catchbook.errors import InputError
from catchbook.wording import listed

SUFFIXES = (".rda", ".rdata", ".rds")


def read_r_data(path: Path, name: str | None) -> tuple[str, list[list[Any]]]:
    """The table's name, and its rows with the headings first."""
    import rdata

    try:
        with warnings.catch_warnings(action="ignore"):  # about tibbles, which read as data frames
            single = path.suffix.lower() == ".rds"
            objects = {path.stem: rdata.read_rds(path)} if single else rdata.read_rda(path)
    except Exception as error:  # its parser has no error class of its own
        raise InputError(path, "", f"this R data file cannot be read ({error})") from None
    tables = dict(table for key, item in objects.items() for table in _tables(str(key), item))
    if not tables:
        held = listed(f"{_kind(item)} named {key}" for key, item in objects.items()) or "nothing"
        cause = f"it holds {held}, and no data frame; save the table as one"
        raise InputError(path, "", cause)
    frames = [str(key) for key, item in objects.items() if isinstance(item, pd.DataFrame)]
    choices = frames or list(tables)
    if name not in tables and (name or len(choices) != 1):
        raise InputError(path, "", f"set `sheet` to one of its data frames: {listed(tables, 20)}")
    name = name or choices[0]
    return name, [list(tables[name]), *tables[name].astype(object).fillna("").to_numpy().tolist()]


def _tables(name: str, item: Any) -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(item, pd.DataFrame):
        # R keeps years or lengths in row names as often as in a column.
        labels = [str(label) for label in item.index]
        counted = item.index.dtype.kind == "i" and not read_years(labels).are_calendar_years
        numbered = counted or labels == [str(n + 1) for n in range(len(item))]
        yield name, item if numbered else item.rename_axis("").reset_index()
    elif isinstance(item, Mapping):
        shapes = {np.shape(part) if hasattr(part, "shape") else () for part in item.values()}
        if len(shapes) == 1 and len(shapes.pop()) == 1:
            yield name, pd.DataFrame({str(key): pd.Series(part) for key, part in item.items()})
        for key, part in item.items():
            yield from _tables(f"{name}${key}", part)
    elif len(getattr(item, "coords", ())) == 2:
        yield name, item.to_pandas().rename_axis("").reset_index()


def _kind(item: Any) -> str:
    if isinstance(item, Mapping | list):
        return "a list"
    return {1: "a vector", 2: "a matrix without dimnames"}.get(
        getattr(item, "ndim", 0), "an object"
    )
