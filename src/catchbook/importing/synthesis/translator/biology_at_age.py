"""A Stock Synthesis stock's weights, maturity and M by year and age, from age 0."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.reader.weights_file import (
    FECUNDITY,
    YEAR_START,
    read_weights_file,
)
from catchbook.importing.synthesis.translator.growth_and_mortality import Sex, sexes_of
from catchbook.importing.synthesis.translator.life_history import mortality_factors, note_pooling

_SCORES, _SHARES = np.polynomial.hermite_e.hermegauss(15)


@dataclass(frozen=True)
class AtAge:
    weight: pd.DataFrame
    maturity: pd.DataFrame
    """A female's spawning output, over `weight`."""
    mortality: pd.DataFrame
    female_share: float
    fleets: dict[int, pd.DataFrame]
    usual: pd.DataFrame
    """The weights of a fleet that has none of its own."""

    def of(self, fleet: int) -> pd.DataFrame:
        return self.fleets.get(fleet, self.usual)


def at_age(source: Synthesis, draft: Draft) -> AtAge:
    data = source.data
    control = source.control
    sexes = sexes_of(source)
    ages = np.arange(data.oldest + 1)

    def yearly(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame([values] * len(data.years), data.years, ages)

    fleets = {}
    if control.empirical_weights:
        empirical = read_weights_file(source.weights_path, data)
        output = empirical[FECUNDITY, 1]
        weight = empirical[YEAR_START, 1]
        for fleet in filter(lambda fleet: (fleet, 1) in empirical, data.fleets):
            fleets[fleet] = (
                empirical[fleet, 1] + empirical.get((fleet, 2), empirical[fleet, 1])
            ) / 2
        usual = weight
    else:
        weight = yearly(_weight(sexes[0], ages))
        output = yearly(_output(source, sexes[0], ages))
        usual = yearly(np.mean([_weight(sex, ages + 0.5) for sex in sexes], axis=0))
        draft.approximated.append("Every fleet's fish have the stock's mid-year weight at age.")
    note_pooling(source, draft, needs_summary=not control.empirical_weights)
    if len(sexes) == 2:
        draft.caveats.append("The sexes are pooled, under the females' M.")
        draft.approximated.append(draft.caveats[-1])
    factors = pd.Series(mortality_factors(source, sexes[0], draft), dtype=float)
    mortality = yearly(sexes[0].mortality(ages)).mul(
        factors.reindex(data.years, fill_value=1), axis=0
    )
    weight = weight.clip(lower=output)
    share = 1 if data.sexes == 1 else control.female_share
    return AtAge(weight, (output / weight).fillna(0), mortality, share, fleets, usual)


def _lengths(sex: Sex, ages: np.ndarray) -> np.ndarray:
    """(A, points): the spread of length at each age, to be averaged with `_SHARES`."""
    return np.asarray((sex.length(ages)[:, None] + sex.sd(ages)[:, None] * _SCORES).clip(0.1))


def _mean(values: np.ndarray) -> np.ndarray:
    return np.asarray(values @ _SHARES / _SHARES.sum())


def _weight(sex: Sex, ages: np.ndarray) -> np.ndarray:
    return _mean(sex.values["weight a"] * _lengths(sex, ages) ** sex.values["weight b"])


def _output(source: Synthesis, females: Sex, ages: np.ndarray) -> np.ndarray:
    options = females.options
    values = females.values
    lengths = _lengths(females, ages)
    if options.maturity == 5:
        raise InputError(source.control.path, "maturity option", "option 5 needs wtatage.ss")
    if options.maturity == 4:
        return np.array(options.maturity_values)
    if options.maturity == 3:
        mature = np.array(options.maturity_values)[:, None]
    elif options.maturity == 6:
        mature = np.interp(lengths, source.data.population_edges, options.maturity_values)
    else:
        axis = lengths if options.maturity == 1 else ages[:, None]
        mature = expit(values["maturity slope"] * (values["maturity 50%"] - axis))
    return np.asarray(_mean(mature * females.eggs(lengths)) * (ages >= options.first_mature_age))
