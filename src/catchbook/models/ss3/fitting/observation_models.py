"""The observation models that continue a stock's catches, indices, lengths and ages."""

from collections.abc import Iterator

import numpy as np
from jax import Array

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.batch import evaluated
from catchbook.inference.delta import Arrays
from catchbook.model_parts.integrated.last_gears import LastGears
from catchbook.population.integrated.cohorts import Stock
from catchbook.population.integrated.sampling import Occasions
from catchbook.population.integrated.selection import RETAINED

from ..data.observed import Observed, Samples
from ..equations.derived import details
from ..equations.objective import Inputs
from ..equations.observations import MEASURES
from ..settings.fleets import OF_ABUNDANCE

_MIDYEAR = 0.5


def _stock_and_values(vector: Array, inputs: Inputs) -> tuple[Stock, Array, Array]:
    values = inputs.parameters.values(vector)
    return inputs.population.run(values).stock, values, inputs.ageing_errors.at(values)


def observation_models(
    observed: Observed, inputs: Inputs, vector: np.ndarray, derived: Arrays
) -> Iterator[ObservationModel]:
    stock, values, ageing_errors = evaluated(_stock_and_values, inputs, vector)
    gears = LastGears(stock, inputs.population.views.key_of_each, np.asarray(inputs.recent))
    sizes = evaluated(details, inputs, vector)
    for fleet, name in enumerate(observed.fishing_fleets):
        yield ObservationModel("catch", {"fleet": name}, "catch", gears.catch(fleet))
    yield from _indices(observed, inputs, gears, values, derived)

    if (lengths := inputs.lengths) and observed.lengths:
        for row in _in_last_years(observed.lengths):
            at_length, timing = _sampled(gears, lengths.occasions, row)
            per_fish = _in_cells(observed.lengths, row, at_length @ lengths.bins)
            size = sizes["effective_sizes:lengths"][row]
            yield _composition(
                "length_samples", observed.lengths, row, gears, per_fish, timing, size
            )
    if inputs.ages and observed.ages:
        samples = inputs.ages.samples
        for row in _in_last_years(observed.ages):
            ageing = samples.ageing[row]
            at_length, timing = _sampled(gears, samples.ageings.occasions, ageing)
            in_range = at_length @ samples.ranges[:, samples.length_range[row]]
            read = in_range[..., None] * ageing_errors[samples.ageings.error[ageing]]
            per_fish = _in_cells(observed.ages, row, read)
            size = sizes["effective_sizes:ages"][row]
            yield _composition("age_samples", observed.ages, row, gears, per_fish, timing, size)


def _indices(
    observed: Observed, inputs: Inputs, gears: LastGears, values: np.ndarray, derived: Arrays
) -> Iterator[ObservationModel]:
    """Each goes on like its last value, if that is its year's only one and is of abundance."""
    if not (indices := inputs.indices):
        return
    stock = gears.stock
    occasions = indices.occasions
    for name, rows in observed.tables["indices"].groupby("index", sort=False):
        row, *others = rows.index[rows["year"] == rows["year"].max()]
        measure = indices.measure[row]
        if others or MEASURES[measure] not in OF_ABUNDANCE:
            continue
        if MEASURES[measure] == "spawners":
            per_fish = stock.biology.spawning_output[-2]
            timing = 0.0
        else:
            per_fish = stock.selection.taken(occasions.view[row], RETAINED, measure)
            timing = _MIDYEAR if occasions.is_all_year[row] else float(occasions.timing[row])
        present = stock.history.numbers[-2] * np.exp(-timing * stock.total_mortality[-2])
        power = 1 + values[indices.cells[1, row]]
        q = derived["stated_q"][row]
        sd = derived["index_sd"][row]
        if indices.errors.is_lognormal[row]:
            q = np.exp(q)
        else:
            sd = sd / derived["predicted_index"][row]
        yield ObservationModel(
            table="indices",
            labels={"index": str(name)},
            column="value",
            per_fish=gears.by_forecast_fish(np.asarray(per_fish)),
            timing=timing,
            sd=sd,
            last_expected=np.array([q * (present * per_fish).sum() ** power]),
            power=power,
        )


def _in_last_years(samples: Samples) -> list[int]:
    labels = samples.labels
    return list(labels.index[labels["year"] == labels.groupby("fleet")["year"].transform("max")])


def _sampled(gears: LastGears, occasions: Occasions, row: int) -> tuple[np.ndarray, float | None]:
    is_all_year = bool(occasions.is_all_year[row])
    at_length = gears.at_length(int(occasions.view[row]), int(occasions.part[row]), is_all_year)
    return at_length, None if is_all_year else float(occasions.timing[row])


def _in_cells(samples: Samples, row: int, per_fish: np.ndarray) -> np.ndarray:
    """From each sex's bins (S, A, B) to the cells that the sample has in the cleaned table."""
    sexes = samples.labels["sexes"][row]
    if sexes == "unsexed":
        return per_fish
    females, males = per_fish * np.eye(2)[:, :, None, None]
    cells = {"female": [females], "male": [males], "both": [females, males]}
    return np.concatenate(cells[sexes], axis=-1)


def _composition(
    table: str,
    samples: Samples,
    row: int,
    gears: LastGears,
    per_fish: np.ndarray,
    timing: float | None,
    effective_size: float,
) -> ObservationModel:
    return ObservationModel(
        table=table,
        labels=samples.labels.loc[row, ["fleet", "sample"]].to_dict(),
        column="fish",
        per_fish=gears.by_forecast_fish(per_fish),
        timing=timing,
        total=samples.fish[row].sum(),
        sample_size=float(effective_size),
    )
