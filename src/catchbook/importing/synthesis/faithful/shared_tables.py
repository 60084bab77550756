"""The tables that belong to no one fleet: ageing errors, the environment and weights at age."""

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.faithful.run import Run
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.reader.weights_file import (
    FECUNDITY,
    YEAR_START,
    read_weights_file,
)
from catchbook.models.ss3.settings.biology import AGEING_ERROR
from catchbook.settings.overrides import Tree

_MIDYEAR = -1
_CENTRED = -2
_STANDARDISED = -1
"""In place of a year: what is done to an environmental series."""


def set_shared_tables(run: Run, draft: Draft) -> None:
    errors = run.data.aged.errors
    if errors.size:
        error, age = np.indices(errors[:, 0].shape).reshape(2, -1)
        means, sds = (pd.Series(values.ravel()) for values in errors.swapaxes(0, 1))
        table = pd.DataFrame(
            {
                "error": error + 1,
                "age": age,
                "mean": means.where(means >= 0),
                "sd": sds.where(sds >= 0),
            }
        )
        draft.set(
            "How each true age is read. A blank mean is the age + 0.5.",
            ageing_errors={"file": draft.file("ageing-errors", table)},
        )
    if lines := run.design.ageing_error:
        draft.set(ageing_error=run.named(AGEING_ERROR, lines))
    linked = {
        line.changes.link % 100: line
        for line in run.design.parameters
        if line.changes and line.changes.link
    }
    if linked:
        series = {
            f"series {number}": _environment(run, number, line.line)
            for number, line in linked.items()
        }
        table = pd.DataFrame(series).sort_index().reset_index(names="year")
        draft.set(environment={"file": draft.file("environment", table)})


def _environment(run: Run, number: int, line: int) -> pd.Series:
    rows = run.data.other.environment
    rows = rows[rows["series"] == number]
    values = rows[rows["year"] > 0].groupby("year")["value"].last()
    if values.empty:
        cause = f"{run.data.path.name} has no environmental series {number}"
        raise InputError(run.control.path, f"line {line}", cause)
    if rows["year"].isin([_CENTRED, _STANDARDISED]).any():
        run.unchecked.append("an environmental series that is centred")
        values -= values.mean()
    if (rows["year"] == _STANDARDISED).any():
        values /= values.std()
    return values


def with_weights(source: Synthesis, run: Run, fleets: Tree, draft: Draft) -> Tree:
    """The fleets with their tables from wtatage.ss. The stock's own are set in the draft."""
    weights = read_weights_file(source.weights_path, run.data)

    def table(fleet: int, name: str, sexes: int = abs(run.data.sexes)) -> Tree:
        by_sex = {
            sex: weights.get((fleet, number), weights[fleet, 1])
            for number, sex in enumerate(("female", "male")[:sexes], start=1)
        }
        rows = pd.concat(by_sex, names=["sex", "year"]).swaplevel().reset_index()
        if (gaps := rows.isna().any(axis=1)).any():
            cause = f"fleet {fleet} has no row for {rows['year'][gaps].min()}"
            raise InputError(source.weights_path, "", cause)
        return {"file": draft.file(name, rows)}

    draft.set(
        "From wtatage.ss, in place of what growth gives.",
        weight_at_age=table(YEAR_START, "weights"),
        spawning_output=table(FECUNDITY, "spawning-output", sexes=1),
    )
    weighed = {}
    for number, name in run.names.items():
        own = next(fleet for fleet in (number, _MIDYEAR, YEAR_START) if (fleet, 1) in weights)
        weighed[name] = fleets[name] | {"weight_at_age": table(own, f"{name}-weights")}
    return weighed
