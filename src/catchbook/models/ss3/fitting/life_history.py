"""The settings' life history, ageing errors and recruitment, as the arrays that a fit reads."""

from collections.abc import Sequence

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.population.parts import floats

from ..data.cleaning import SPAWNING, STOCK
from ..data.observed import Observed
from ..equations.biology import BySex, LifeHistory
from ..equations.growth import Growth, GrowthParameters
from ..equations.recruitment import Penalised, Recruits
from ..settings import biology as setting_of
from ..settings.stock import Assumptions
from .registry import Registry

_NEVER = 1e9  # an age at which any curve has reached its asymptote


def midpoints_of(lower_edges: Sequence[float] | np.ndarray) -> np.ndarray:
    """The last bin is as wide as the one before."""
    widths = np.diff(lower_edges)
    return np.asarray(lower_edges + np.append(widths, widths[-1]) / 2)


def key_times(settings: Assumptions) -> np.ndarray:
    """Mid-year, January, and then the other subseasons."""
    times = np.arange(settings.subseasons) / settings.subseasons
    middle = settings.subseasons // 2
    return np.append(times[middle], np.delete(times, middle))


def settlement_of(settings: Assumptions) -> float:
    return (settings.biology.settlement_month - 1) / 12


def life_history(settings: Assumptions, observed: Observed, registry: Registry) -> LifeHistory:
    biology = settings.biology
    ages = np.arange(settings.oldest_age + 1)
    edges = floats(settings.population_bins)
    first_year = int(observed.years[0])
    years = [*observed.years.tolist(), int(observed.years[-1]) + 1]

    def by_sex(names: Sequence[str], year: int) -> np.ndarray:
        """(2, names, S)."""
        cells = [_of_each_sex(name, biology, year, registry) for name in names]
        return np.moveaxis(np.array(cells), -1, 0)

    mortality = [by_sex(biology.mortality.names or ["none"], year) for year in years]
    spawning = biology.spawning
    given = {"age": np.ones(ages.size), "length": np.ones(edges.size)}
    if spawning.values:
        given[spawning.maturity.removeprefix("given-by-")] = np.array(spawning.values)
    share = biology.female_share or 1 / biology.sexes
    output = observed.weights(SPAWNING)
    young_age, old_age = biology.growth.ages
    is_lorenzen = biology.mortality.shape == "lorenzen"
    return LifeHistory(
        edges=edges,
        midpoints=midpoints_of(edges),
        key_times=key_times(settings),
        growth=Growth(
            young_age=floats(young_age),
            old_age=floats(_NEVER if old_age == setting_of.ASYMPTOTE else old_age),
            length_at_settlement=edges[0],
            settlement=floats(settlement_of(settings)),
            added_sd=floats(biology.growth.added_sd),
            oldest=settings.oldest_age,
            curve=biology.growth.curve,
            plus_group=biology.growth.plus_group,
            spread=biology.growth.spread,
            spread_by=biology.growth.spread_by,
        ),
        growth_parameters=BySex(*by_sex(GrowthParameters._fields, first_year)),
        length_weight=BySex(*by_sex(setting_of.WEIGHT, first_year)),
        mortality=BySex(*np.stack(mortality, axis=1)),
        mortality_shapes=biology.mortality.factor * _mortality_shapes(biology, ages),
        spawning=np.array(
            registry.all_in_year(
                "biology.females", biology.females, setting_of.SPAWNING, first_year
            )
        ),
        mature_by_age=given["age"] * (ages >= max(spawning.first_age, 1)),
        mature_by_length=given["length"],
        spawning_share=floats(share if biology.sexes == 1 else 1),
        sex_shares=floats([[share], [1 - share]] if biology.sexes == 2 else [[1]]),
        given_weight=observed.weights(STOCK),
        given_output=None if output is None else output[:, 0] * (ages > 0),
        lorenzen_age=min(int(biology.mortality.ages[0]), ages[-1]) if is_lorenzen else None,
        maturity=spawning.maturity,
        eggs=spawning.eggs,
    )


def _of_each_sex(
    name: str, biology: setting_of.Biology, year: int, registry: Registry
) -> list[tuple[int, int]]:
    """Its cell and that of its log ratio. One that the model does not have is 1."""
    no_ratio = registry.constant(0)
    females = registry.constant(1)
    if name in biology.females:
        females = registry.in_year(f"biology.females.{name}", biology.females[name], year)
    males = females, no_ratio
    if name in biology.males:
        own = registry.in_year(f"biology.males.{name}", biology.males[name], year)
        is_offset = biology.males_as_offsets and name not in setting_of.WEIGHT
        males = (females, own) if is_offset else (own, no_ratio)
    return [(females, no_ratio), males][: biology.sexes]


def _mortality_shapes(biology: setting_of.Biology, ages: np.ndarray) -> np.ndarray:
    mortality = biology.mortality
    if mortality.shape == "by-age":
        return np.array([mortality.by_age])
    if mortality.shape == "break-points":
        units = np.eye(len(mortality.ages))
        return np.array([[np.interp(ages, mortality.ages, unit)] for unit in units])
    return np.ones((1, 1, ages.size))


def recruits(settings: Assumptions, observed: Observed, registry: Registry) -> Recruits:
    recruitment = settings.recruitment
    stated = recruitment.parameters
    first, last = observed.years[[0, -1]].tolist()
    cells = {
        name: np.array(registry.steady(f"recruitment.parameters.{name}", parameter))
        for name, parameter in stated.items()
        if name != "regime"
    }
    regime = [
        registry.in_year("recruitment.parameters.regime", stated["regime"], year)
        if "regime" in stated
        else registry.constant(0)
        for year in range(first - 1, last + 2)
    ]
    cohorts = range(first - settings.oldest_age, last + 2)
    design = recruitment.deviations or setting_of.RecruitmentDeviations(years=(last + 1, last))
    first_main, last_main = design.years
    years = range(min(design.first_early_year or first_main, first_main), last + 2)
    deviations = {}
    is_corrected = {}
    for year in range(min(years.start, cohorts.start), years.stop):
        is_main = first_main <= year <= last_main
        others = design.early_phase if year < first_main else design.late_phase
        phase = design.phase if is_main else others
        is_free = bool(phase) and year in years and year <= registry.last_year
        lower, upper = design.bounds
        start = design.values.get(year, 0.0) * (year <= registry.last_year)
        sums_to_zero = is_main and design.sum_to_zero
        parameter = Parameter(f"deviation:{year}", start, 0.3, is_free, lower, upper, sums_to_zero)
        deviations[year] = registry.unbounded(parameter, phase)
        is_corrected[year] = is_free and recruitment.curve != "constant"
    corrections = {year: is_corrected[year] * _correction(design, year) for year in deviations}

    def penalised(its_years: list[int]) -> Penalised:
        uncorrected = [is_corrected[year] - corrections[year] for year in its_years]
        return Penalised(
            np.array([deviations[year] for year in its_years], int), floats(uncorrected)
        )

    return Recruits(
        cells=cells,
        regime=np.array(regime),
        deviation=np.array([deviations[year] for year in cohorts]),
        correction=floats([corrections[year] for year in cohorts]),
        main=penalised([year for year in deviations if year <= last_main]),
        late=penalised([year for year in deviations if year > last_main]),
        total_correction=floats(sum(corrections.values())),
        late_weight=floats(design.late_weight),
        curve=recruitment.curve,
        starts_on_the_curve=recruitment.starts_on_the_curve,
    )


def _correction(design: setting_of.RecruitmentDeviations, year: int) -> float:
    """The bias ramp."""
    if not design.ramp:
        return design.largest_correction
    leaves_zero, reaches_top, leaves_top, reaches_zero = design.ramp
    if year <= leaves_zero:
        share = 0.0
    elif year <= reaches_top:
        share = (year - leaves_zero) / (reaches_top - leaves_zero)
    elif year <= leaves_top:
        share = 1.0
    elif year <= reaches_zero:
        share = (reaches_zero - year) / (reaches_zero - leaves_top)
    else:
        share = 0.0
    return design.largest_correction * share
