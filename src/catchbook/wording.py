"""How quantities are named and printed for readers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from catchbook.units import readable_unit


class _Labels(dict[str, str]):
    """A plug-in's own quantities are called by their names: `carrying_capacity` in words."""

    def __missing__(self, quantity: str) -> str:
        return quantity.replace("_", " ").capitalize()


_LABELS = {
    "r0": "Unfished recruitment, R₀",
    "kappa": "Compensation ratio, κ",
    "steepness": "Steepness",
    "unfished_spawning_biomass": "Unfished spawning biomass, SB₀",
    "q": "Catchability, q",
    "sigma_index": "Index error, σ",
    "spawning_biomass": "Spawning biomass",
    "total_biomass": "Total biomass",
    "depletion": "Depletion",
    "dynamic_depletion": "Dynamic depletion",
    "recruitment": "Recruitment",
    "exploitation": "Exploitation rate",
    "spr": "Spawning potential ratio",
    "u_target": "Target exploitation rate",
    "yield_target": "Yield at the target",
    "u_msy": "Exploitation rate at MSY",
    "msy": "Maximum sustainable yield",
    "catch": "Catch",
    "catch_shortfall": "Catch shortfall",
    "landed_biomass": "Weight landed",
    "removed_biomass": "Weight removed",
    "objective": "Objective",
    "linf": "Asymptotic length, L∞",
    "growth_shape": "Growth shape, α",
    "mk": "Natural mortality, M/K",
    "dispersion": "Dispersion, φ",
    "ypr": "Yield per recruit",
    "f_over_m": "Peak F/M",
    "exploitable_ratio": "Exploitable biomass over unfished",
    "fk": "Fishing mortality, F/K",
    "location": "Selectivity location",
    "steepness_left": "Selectivity steepness",
    "steepness_right": "Selectivity steepness, right side",
    "mixture_weight": "Mixture weight",
    "initial_exploitation": "Exploitation before the first year",
    "k": "Growth rate, K",
    "t0": "Age at length zero, t₀",
    "cv": "CV of length at age",
    "natural_mortality": "Natural mortality, M",
    "sigma_r": "Recruitment variability, σR",
    "fishing_mortality": "Fishing mortality, F",
    "f_target": "F at the SPR target",
    "f_spr40": "F at an SPR of 40%",
    "f_spr35": "F at an SPR of 35%",
    "f_msy": "F at MSY",
    "f_over_f_msy": "F over F at MSY",
    "b_msy": "Spawning biomass at MSY",
    "unfished_replay": "Spawning biomass without fishing",
    "spawning_ages": "Effective number of spawning ages",
    "sigma_ages": "Error of the ages, σ",
    "francis_factor": "Francis factor on the weight",
    "fishable_biomass": "Next year's fishable biomass",
    "u_msy_harmonic": "Harmonic mean of the MSY rate",
    "u_msy_arithmetic": "Arithmetic mean of the MSY rate",
    "tier_1_adjustment": "Adjustment for biomass, ζ",
    "abc": "Acceptable biological catch, ABC",
    "ofl": "Overfishing limit, OFL",
    "next_catch": "Catch assumed for the first year",
    "second_abc": "ABC of the second year",
    "second_ofl": "OFL of the second year",
}
LABELS = _Labels(_LABELS)
STATUS_QUANTITIES = ("spawning_biomass", "depletion", "spr", "f_over_f_msy", "f_over_m")
# Parts of the objective, where the name does not say it.
COMPONENTS = {
    "index_scale": "Index scale, n ln σ",
    "recruitment": "Recruitment deviations",
    "r0_prior": "Prior on R₀",
    "kappa_prior": "Prior on κ",
    "q_prior": "Prior on q",
    "high_exploitation": "Penalty on high exploitation",
    "selectivity_change": "Penalty on changing selectivity",
    "removals": "Catch against removals",
    "lengths": "Length compositions",
    "ages": "Age compositions",
    "late_recruitment": "Late recruitment deviations",
    "regime": "Recruitment before the first year",
    "deviations": "Deviations of other parameters",
    "barrier": "Barrier at the bounds",
    "linf_prior": "Prior on L∞",
    "natural_mortality_prior": "Prior on M",
    "mk_prior": "Prior on M/K",
    "selectivity": "Selectivity penalties",
    "stock_recruit": "Stock-recruit curve",
    "levels": "Recruitment and first-year levels",
    "fishing": "Penalties on F",
    "steepness_prior": "Prior on steepness",
    "variance_prior": "Prior on the variances",
    "initial_prior": "Prior on earlier exploitation",
    "life_history": "Priors on growth and M",
    "selectivity_prior": "Priors on selectivity",
    "error_prior": "Priors on the errors",
    "offset": "Constant",
    "fishing_process": "Process error in F",
    "numbers_process": "Process error in numbers",
    "laplace": "Integrating out the states",
    "gaps": "Missing observations",
    "gaps_removed": "Missing observations, taken off again",
}
NOT_AVAILABLE = "n/a"
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | None, digits: int = 3) -> str:
    """Three significant digits, trailing zeros kept."""
    if value is None or not math.isfinite(value):
        return NOT_AVAILABLE
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if -5 < power < 9:
        text = f"{float(f'{mantissa}e{power}'):,.{max(digits - 1 - power, 0)}f}"
    else:
        text = f"{mantissa} × 10{str(power).translate(_SUPERSCRIPT)}"
    return text.replace("-", "−")


def setting(value: float) -> str:
    """A value that someone chose, without padding it with zeros."""
    return f"{value:,.4g}".replace("-", "−") if 1e-4 <= abs(value) < 1e4 else number(value, 4)


def catch_limit(value: float) -> str:
    """To the whole unit, as advice is given, unless the unit is too large for that."""
    return f"{value:,.0f}" if value >= 1000 else number(value, 4)


def percent(fraction: float | None) -> str:
    """Whole percentages, with two significant digits below 10%."""
    if fraction is None or not math.isfinite(fraction):
        return NOT_AVAILABLE
    if 0 < abs(fraction) < 1e-4:
        return "under 0.01%"
    shown = f"{100 * fraction:.2g}" if abs(fraction) < 0.1 else f"{100 * fraction:,.0f}"
    return f"{shown}%".replace("-", "−")


def probability(value: float) -> str:
    """A finite number of draws cannot show that anything is impossible or certain."""
    if value < 0.01:
        return "<1%"
    return ">99%" if value > 0.99 else f"{value:.0%}"


def input_label(path: str) -> str:
    names = {
        "growth.linf": "L∞",
        "growth.k": "K",
        "growth.cv": "length CV",
        "natural_mortality": "M",
        "departures.selected_at_linf": "selectivity at L∞",
        "departures.apparent_mortality": "apparent Z",
    }
    return names.get(path, path)


def component_label(name: str) -> str:
    """A part of the objective. One that belongs to a fleet is named `<kind>:<fleet>`."""
    kind, _, fleet = name.partition(":")
    label = COMPONENTS.get(kind, LABELS[kind])
    return f"{label}: {fleet}" if fleet else label


def symbol(quantity: str) -> str:
    """A quantity's shortest name."""
    short = {"spr": "SPR", "f_over_m": "F/M", "msy": "MSY", "f_msy": "F at MSY"}
    short["f_over_f_msy"] = "F over F at MSY"
    return short.get(quantity) or lower_first(LABELS[quantity]).rpartition(", ")[2]


def lower_first(label: str) -> str:
    """An abbreviation, such as CV, stays as it is."""
    return label if label[:2].isupper() and label[1:2].isalpha() else label[:1].lower() + label[1:]


@dataclass(frozen=True)
class Display:
    """A readable unit for some values."""

    factor: float
    unit: str

    @classmethod
    def for_size(cls, typical: float, unit: str) -> "Display":
        return cls(*readable_unit(typical, unit))

    def number(self, value: float) -> str:
        return number(value * self.factor)

    def amount(self, value: float) -> str:
        return f"{self.number(value)} {self.unit}".strip()

    def span(self, lower: float, upper: float) -> str:
        if not (math.isfinite(lower) and math.isfinite(upper)):
            return NOT_AVAILABLE
        return f"{self.number(lower)}–{self.number(upper)}"

    def heading(self, label: str, separator: str = " ") -> str:
        return f"{label}{separator}({self.unit})" if self.unit else label


def listed(items: Iterable[object], most: int = 8) -> str:
    """'a, b and c', cut short when there are many."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """'1 year', or '3 years'."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def spans(years: Iterable[int]) -> str:
    """'1990 to 1995, 1998 and 1999'."""
    words: list[object] = []
    for _, pairs in groupby(enumerate(sorted(set(years))), lambda pair: pair[1] - pair[0]):
        run = [year for _, year in pairs]
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return listed(words, 12)
