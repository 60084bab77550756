"""A simulated stock, as the Stock Synthesis files that would describe it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.importing.synthesis.reader.data_file import EQUILIBRIUM, LENGTH_LABELS
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.inference.delta import Arrays
from catchbook.models.ss3.data.samples import PARTS, SEXES

from .operating_model import OperatingModel
from .real_errors import with_log_residuals, with_sampling_errors

_MIDYEAR = 7
_LARGEST_SHARE = 0.95  # of a catch, that is discarded


class SimulatedRun(NamedTuple):
    files: Synthesis
    truth: dict[str, float]
    """In the last year."""


def simulate(model: OperatingModel, random: np.random.Generator) -> SimulatedRun:
    """The real stock's fleets and years of sampling, with new catches, indices and lengths."""
    outcome = model.outcome(model.drawn_history(random))
    source = model.run.source
    data = replace(
        source.data,
        catch=_catch(model, outcome),
        indices=_indices(model, outcome, random),
        discards=_discards(model, outcome, random),
        lengths=_lengths(model, outcome, random),
    )
    truth = {name: float(outcome[name][-1]) for name in ("depletion", "spawning_biomass")}
    return SimulatedRun(replace(source, data=data), truth)


def _catch(model: OperatingModel, outcome: Arrays) -> pd.DataFrame:
    """It is reported without error. That before the first year stays as it was."""
    numbers = [model.run.fleet_numbers[name] for name in model.observed.fishing_fleets]
    cells = pd.MultiIndex.from_product([model.observed.years, numbers], names=["year", "fleet"])
    yearly = cells.to_frame(index=False).assign(value=outcome["catch"].ravel())
    real = model.run.source.data.catch
    return pd.concat([real[real["year"] == EQUILIBRIUM], yearly], ignore_index=True)


def _indices(model: OperatingModel, outcome: Arrays, random: np.random.Generator) -> pd.DataFrame:
    if (rows := model.observed.tables.get("indices")) is None:
        return model.run.source.data.indices[:0]
    rows = rows.assign(fleet=rows["index"], month=rows["month"].astype(float).fillna(_MIDYEAR))
    return _series(model, rows, model.real["index"], outcome["index"], random)


def _discards(model: OperatingModel, outcome: Arrays, random: np.random.Generator) -> pd.DataFrame:
    if (rows := model.observed.tables.get("discards")) is None:
        return model.run.source.data.discards[:0]
    fleets = model.run.settings.fleets
    shared = [
        n for n, fleet in fleets.items() if fleet.discards and fleet.discards.measures == "share"
    ]
    largest = np.where(rows["fleet"].isin(shared), _LARGEST_SHARE, np.inf)
    rows = rows.assign(month=_MIDYEAR)
    drawn = _series(model, rows, model.real["discards"], outcome["discards"], random)
    return drawn.assign(value=np.minimum(drawn["value"], largest))


def _series(
    model: OperatingModel,
    rows: pd.DataFrame,
    real_expected: np.ndarray,
    expected: np.ndarray,
    random: np.random.Generator,
) -> pd.DataFrame:
    """A value that is not above zero stays as it is."""
    values = rows["value"].to_numpy(float).copy()
    is_usable = (values > 0) & (real_expected > 0) & (expected > 0)
    for fleet in rows["fleet"][is_usable].unique():
        own = is_usable & (rows["fleet"] == fleet).to_numpy()
        residuals = np.log(values[own] / real_expected[own])
        values[own] = with_log_residuals(expected[own], residuals, random)
    numbers = rows["fleet"].map(model.run.fleet_numbers)
    return rows[["year", "month", "se"]].assign(fleet=numbers, value=values)


def _lengths(model: OperatingModel, outcome: Arrays, random: np.random.Generator) -> pd.DataFrame:
    real = model.observed.lengths
    inputs = model.assembled.problem.inputs
    assert real and inputs.lengths
    real_fish = inputs.lengths.compositions.pooling.by_sex(real.fish)
    fish = np.zeros(real_fish.shape)
    labels = real.labels
    for rows in labels.groupby(["fleet", "part", "sexes"]).indices.values():
        fish[rows] = with_sampling_errors(
            outcome["lengths"][rows], model.real["lengths"][rows], real_fish[rows], random
        )
    coded = labels.assign(
        month=labels["month"].astype(float).fillna(_MIDYEAR),
        fleet=labels["fleet"].map(model.run.fleet_numbers),
        sex=labels["sexes"].map(SEXES.index),
        partition=labels["part"].map(PARTS.index),
        size=fish.sum(axis=(1, 2)),
    )
    return coded[LENGTH_LABELS].join(pd.DataFrame(fish.reshape(len(fish), -1)))
