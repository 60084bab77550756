"""Settings in words, for the tables of what a model assumes."""

from typing import Any

from catchbook.results.stock import StockResults
from catchbook.wording import setting

FLAT_PRIOR = "flat prior on its log"


def describe(value: Any, unit: str = "") -> str:
    """A setting in words: a number, a list at age, an ogive or a prior."""
    if value == "estimate":
        return "estimated"
    if isinstance(value, list):
        return f"by age, from {setting(value[0])} to {setting(value[-1])} {unit}".strip()
    if not isinstance(value, dict):
        return f"{setting(value)} {unit}".strip()
    given = {key: setting(item) for key, item in value.items() if isinstance(item, int | float)}
    if "age50" in given:
        return f"logistic: 50% at age {given['age50']}, 95% at {given['age95']}"
    if "length50" in given:
        return f"logistic: 50% at length {given['length50']}, 95% at {given['length95']}"
    if "alpha" in value:
        low, high = map(setting, value["range"])
        return (
            f"prior beta({setting(value['alpha'])}, {setting(value['beta'])}) from {low} to {high}"
        )
    prior = FLAT_PRIOR
    if "median" in given:
        spread = f"log sd {given['log_sd']}" if "log_sd" in given else f"sd {given['sd']}"
        prior = f"prior median {describe(value['median'], unit)}, {spread}"
    bounds = [
        f"{word} {given[key]}" for key, word in (("lower", "from"), ("upper", "to")) if key in given
    ]
    return "; ".join(filter(None, [prior, " ".join([*bounds, unit]).strip() if bounds else ""]))


def index_error(results: StockResults, name: str) -> str:
    index = results.assumptions["indices"][name]
    sigma = describe(index["sigma"])
    if results.data.tables["indices"].groupby("index")["cv"].count()[name]:
        return f"yearly CVs × {setting(index['cv_multiplier'])}; added σ {sigma}"
    return sigma


def quirks_in(settings: Any) -> set[str]:
    """The names of the quirks that are switched on anywhere in some settings."""
    if not isinstance(settings, dict):
        return set()
    switched_on = {name for name, on in (settings.get("quirks") or {}).items() if on}
    return switched_on.union(*map(quirks_in, settings.values()))
