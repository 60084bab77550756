"""One sex's growth and M, from Stock Synthesis's parameters."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import curve_fit

from catchbook.errors import InputError
from catchbook.importing.synthesis.reader.control_file import CESSATION, RICHARDS, Options
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.population.growth import mean_length

_ASYMPTOTE = 999
_NEVER_OFFSET = ("weight a", "weight b")


@dataclass(frozen=True)
class Sex:
    values: dict[str, float]
    options: Options
    oldest: int
    given_mortality: list[float]
    settlement: float = 0
    """The age at which growth starts."""

    def length(self, ages: np.ndarray) -> np.ndarray:
        ages = ages - self.settlement
        young, old, k = (self.values[name] for name in ("young length", "old length", "K"))
        first, second = self.options.reference_ages
        if self.options.growth == CESSATION:
            steepness = self.values["shape"]
            middle = np.log(np.expm1((old - young) * steepness / k))
            lost = np.logaddexp(0, steepness * ages - middle) - np.logaddexp(0, -middle)
            return np.asarray(young + k * (ages - lost / steepness))
        power = self.values["shape"] if self.options.growth == RICHARDS else 1
        reached = 1 if second == _ASYMPTOTE else -np.expm1(-k * (second - first))
        grown = -np.expm1(-k * (self._pace(ages) - self._pace(first))) / reached
        sizes = young**power + (old**power - young**power) * grown
        return np.asarray(sizes if power == 1 else sizes.clip(1e-12) ** (1 / power))

    def _pace(self, ages: np.ndarray | float) -> np.ndarray:
        """Age as growth feels it, where K has multipliers."""
        if not self.options.multiplied_ages:
            return np.asarray(ages)
        factors = np.ones(self.oldest + 1)
        kind = self.options.growth
        for number, age in enumerate(map(int, self.options.multiplied_ages)):
            reach = {3: slice(age, None), 4: slice(age + 1), 5: slice(age, age + 1)}[kind]
            factors[reach] *= self.values[f"K multiplier {number}"]
        elapsed = np.append(0, factors.cumsum())
        beyond = factors[-1] * np.maximum(np.asarray(ages) - factors.size, 0)
        return np.asarray(np.interp(ages, np.arange(elapsed.size), elapsed) + beyond)

    def von_bertalanffy(self) -> tuple[float, float, float]:
        """L∞, K and t₀: exact, or those of the nearest curve."""
        first = self.options.reference_ages[0] + self.settlement
        k = self.values["K"]
        young, linf = self.length(np.array([first, 1e4]))
        if self.options.growth == 1:
            return linf, k, first + np.log1p(-young / linf) / k
        ages = np.arange(max(first, 1), self.oldest + 1, 0.5)
        lengths = self.length(ages)
        start = lengths[-1], 3 / self.oldest, 0
        return tuple(curve_fit(mean_length, ages, lengths, start, maxfev=10_000)[0])

    def sd(self, ages: np.ndarray) -> np.ndarray:
        pattern = self.options.spread
        ends = np.minimum(self.options.reference_ages, self.oldest)
        spreads = self.values["young spread"], self.values["old spread"]
        if pattern in (0, 2):
            lengths = self.values["young length"], self.values["old length"]
            spread = np.interp(self.length(ages), lengths, spreads)
        else:
            spread = np.interp(ages, ends, spreads)
        return np.asarray(spread * (1 if pattern in (2, 3) else self.length(ages)))

    def eggs(self, lengths: np.ndarray) -> np.ndarray:
        a = self.values["eggs a"]
        b = self.values["eggs b"]
        weight = self.values["weight a"] * lengths ** self.values["weight b"]
        by_option = {
            1: weight * (a + b * weight),
            2: a * lengths**b,
            3: a * weight**b,
            4: a + b * lengths,
            5: a + b * weight,
        }
        return np.asarray(by_option[self.options.fecundity])

    def mortality(self, ages: np.ndarray) -> np.ndarray:
        kind = self.options.mortality
        reference_ages = self.options.mortality_ages
        if kind in (3, 4):
            return np.array(self.given_mortality)[ages.clip(max=self.oldest)]
        if kind == 1:
            return np.interp(
                ages, reference_ages, [self.values[f"M {n}"] for n in range(len(reference_ages))]
            )
        if kind == 0:
            return np.full(ages.size, self.values["M 0"])
        # Lorenzen's M falls as 1 / length, and has the given mean over the reference ages.
        reference = 1 / self.length(np.arange(reference_ages[0], reference_ages[-1] + 1) + 0.5)
        return np.asarray(self.values["M 0"] / self.length(ages + 0.5) / reference.mean())


def settlement_age(source: Synthesis) -> float:
    """That of the first settlement, from 1 January of the year of spawning."""
    settlements = source.control.structure.settlements
    _, month, _, age = settlements[0] if settlements else (1, 1, 1, 0)
    is_next_year = month < source.data.spawning_month
    return max(age, is_next_year) + (min(max(month, 1), 12) - 1) / 12


def sexes_of(source: Synthesis) -> list[Sex]:
    """Those of the first growth pattern, with the summary's estimates where there is one."""
    control = source.control
    ages = source.data.oldest + 1
    groups = [
        {name: parameter.value for name, parameter in group.items()} for group in control.biology
    ]
    if summary := source.summary:
        estimates = iter(summary.biology.items())
        for group in groups:
            for name in group:
                label, group[name] = next(estimates, ("", 0.0))
                if name == "young length" and not label.startswith(("L_at_Amin", "L_at_Age0")):
                    cause = f"its parameters are not those of {control.path.name}"
                    raise InputError(summary.path, "#_BIOLOGY", cause)
    options = control.options
    sexes = list[Sex]()
    for at in range(0, len(groups), control.patterns):
        values = _resolved(groups[at], sexes[0].values if sexes else None, options.offsets)
        table = options.mortality_ages[at * ages : (at + 1) * ages]
        sexes.append(Sex(values, options, source.data.oldest, table, settlement_age(source)))
    return sexes


def _resolved(
    stated: dict[str, float], females: dict[str, float] | None, offsets: int
) -> dict[str, float]:
    """Approach 1 reads a male's zero as the female's value. In 2 and 3 males are log offsets, and
    in 3 the old are offsets from the young."""
    values: dict[str, float] = {}
    for name, value in stated.items():
        younger = "young spread" if name == "old spread" else None
        if name.startswith("M ") and name != "M 0":
            younger = f"M {int(name[2:]) - 1}"
        if offsets == 3 and younger:
            value = values[younger] * np.exp(value)
        elif females and offsets > 1 and name not in _NEVER_OFFSET:
            value = females[name] * np.exp(value)
        elif females and not value:
            value = females[name]
        elif younger and not value:
            value = values[younger]
        values[name] = value
    return values
