"""The catch curve's inputs and parameters, from its settings and samples."""

from dataclasses import dataclass

import numpy as np

from catchbook.inference.problem import Parameter, Space
from catchbook.population.growth import logistic, weight_at_length
from catchbook.population.parts import floats
from catchbook.population.selectivity_at_length import suggested_medians

from ..data.samples import Samples
from ..equations.grid import model_grid, unfished_numbers
from ..equations.objective import Inputs, Pooling
from ..equations.survival import quadrature
from ..settings.stock import Assumptions


@dataclass(frozen=True)
class _Slot:
    """One place in the parameter vector. Without an sd it is fixed at its centre."""

    name: str
    centre: float
    sd: float = 0.0
    spread: float = 0.5


def fitted_counts(frequencies: np.ndarray, sample_size: str | float) -> np.ndarray:
    totals = np.maximum(frequencies.sum(axis=-1, keepdims=True), 1e-300)
    if sample_size == "square-root":
        return np.asarray((frequencies / np.sqrt(totals)).round())
    return frequencies if isinstance(sample_size, str) else frequencies * sample_size / totals


def gear_weights(settings: Assumptions, lengths: np.ndarray) -> np.ndarray:
    relations = (gear.length_weight or settings.length_weight for gear in settings.gears.values())
    return np.array([weight_at_length(lengths, relation) for relation in relations])


def catch_shares(settings: Assumptions, samples: Samples) -> np.ndarray:
    """Each gear's share of the fish landed (P, G): its landings over its sample's mean weight."""
    weights = gear_weights(settings, samples.midpoints)
    sampled_weight = (samples.frequencies * weights).sum(axis=2)
    fish = np.nan_to_num(samples.landed, nan=1) * samples.frequencies.sum(axis=2)
    fish /= np.where(sampled_weight > 0, sampled_weight, 1)
    return np.asarray(fish / fish.sum(axis=1, keepdims=True))


def inputs_and_space(settings: Assumptions, samples: Samples) -> tuple[Inputs, Space]:
    grid = model_grid(settings, samples)
    lengths = grid.lengths
    fit = settings.fit
    mortality = settings.mortality
    counts = fitted_counts(samples.frequencies, fit.sample_size)
    shares = catch_shares(settings, samples)
    pattern = (mortality.reference_length or lengths) / lengths
    unfished = unfished_numbers(settings, grid.edges)
    pooling = None
    if grid.pool is not None:
        unfished = unfished @ grid.pool
        by_cell, by_bin = (gear_weights(settings, at) for at in (lengths, samples.midpoints))
        pooling = Pooling(grid.pool, by_cell, by_bin, samples.frequencies)

    slots = [
        _Slot("linf", settings.linf.mean, settings.linf.sd),
        _Slot("growth_shape", settings.growth_shape.median, settings.growth_shape.log_sd),
        _Slot("mk", settings.mk, mortality.log_sd, spread=1.0),
        _Slot("dispersion", settings.dispersion.median, settings.dispersion.log_sd),
    ]
    for period, period_shares in zip(samples.periods, shares, strict=True):
        for gear, share in zip(samples.gears, period_shares, strict=True):
            sd = fit.fishing_log_sd if share > 0 else 0
            slots.append(_Slot(f"fk:{period}:{gear}", settings.mk * share, sd, spread=0.25))
    slots += _selectivity_slots(settings, samples, counts.sum(axis=0), unfished)

    inputs = Inputs(
        counts=floats(counts),
        sample_sizes=floats(counts.sum(axis=2)),
        shares=floats(shares),
        share_sd=floats(fit.catch_share_sd),
        lengths=floats(lengths),
        weight=floats(weight_at_length(lengths, settings.length_weight)),
        maturity=floats(logistic(lengths, *settings.maturity_lengths)),
        mortality_pattern=floats(pattern),
        log_selected_at_linf=floats(np.log(min(settings.departures.selected_at_linf, 1))),
        apparent_mortality=floats(settings.departures.apparent_mortality),
        centres=floats([slot.centre for slot in slots]),
        sds=floats([slot.sd for slot in slots]),
        rule=quadrature(grid.edges, settings),
        pooling=pooling,
        shapes=tuple(component.shape for component in settings.pool.values()),
    )
    above_zero = -0.99 * settings.linf.mean / settings.linf.sd
    parameters = [Parameter("z_linf", start=0.0, spread=1.0, lower=above_zero)]
    parameters += [
        Parameter(f"z_{slot.name}", start=0.0, spread=slot.spread, free=bool(slot.sd))
        for slot in slots[1:]
    ]
    return inputs, Space(tuple(parameters))


def _selectivity_slots(
    settings: Assumptions, samples: Samples, counts: np.ndarray, unfished: np.ndarray
) -> list[_Slot]:
    sd = settings.fit.selectivity_log_sd
    mixtures = list(settings.mixtures.values())
    slots = []
    for name, component in settings.pool.items():
        # The first gear that uses it alone speaks for it; failing that, the first whose main it is.
        users = [n for n, mixture in enumerate(mixtures) if next(iter(mixture)) == name]
        gear = min(users, key=lambda n: len(mixtures[n]) > 1, default=0)
        medians = suggested_medians(component.shape, counts[gear], unfished, samples.midpoints)
        for key, suggested in zip(component.parameters, medians, strict=True):
            stated = getattr(component, key)
            centre = suggested if stated is None else stated
            if stated is not None and key.endswith("sd"):
                centre = 1 / (2 * stated**2)  # the steepness of a normal curve with that sd
            # A location jittered by its prior would leave the data altogether.
            log_spread = 0.1 if key == "location" else 0.6
            slots.append(_Slot(f"{key}:{name}", centre, sd, spread=log_spread / sd))
        slots += [_Slot(f"unused:{name}", 0.0)] * (3 - len(medians))
    for gear_name, mixture in settings.mixtures.items():
        extras = list(mixture)[1:]
        for name in settings.pool:
            slots.append(
                _Slot(
                    f"weight:{gear_name}:{name}", mixture.get(name, 0), sd if name in extras else 0
                )
            )
    return slots
