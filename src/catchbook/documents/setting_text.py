"""Settings in words, for the tables of what a model assumes."""

from typing import Any

from catchbook.notices import listed
from catchbook.stock_results import StockResults
from catchbook.wording import setting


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
    prior = "flat prior on its log"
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


def selectivity_text(given: dict[str, Any]) -> str:
    if given["shape"] == "length-sra":
        return f"fixed, from the Length-SRA fit of {given['stock']}"
    shapes = {
        "logistic": "logistic" + ", first age free" * given["free_first_age"],
        "spline": f"spline on {given['along']}, {given['knots']} knots",
        "coefficients": "free by age"
        + (", {} to {}".format(*given["ages"]) if given["ages"] else ""),
    }
    changes = {
        f"new in {listed(given['blocks'])}": given["blocks"],
        "new every year": given["yearly"],
        f"{given['year_knots']} knots over years": given["year_knots"],
    }
    weights = {**given["penalties"], "step sd": given["step_sd"]}
    weights |= {f"drift in {name}": sd for name, sd in given["drift"].items()}
    penalties = [
        f"{name.replace('_', ' ')} {setting(value)}"
        for name, value in weights.items()
        if value and not isinstance(value, dict)
    ]
    when = [text for text, holds in changes.items() if holds]
    return "; ".join(filter(None, [shapes[given["shape"]], *when, ", ".join(penalties)]))


def quirks_in(settings: Any) -> set[str]:
    """The names of the quirks that are switched on anywhere in some settings."""
    if not isinstance(settings, dict):
        return set()
    own = {name for name, on in (settings.get("quirks") or {}).items() if on}
    return own.union(*map(quirks_in, settings.values()))
