"""The registry of models. Each is a sub-package with the three modules of `protocol`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from catchbook.errors import SettingError

if TYPE_CHECKING:
    from catchbook.models.protocol import Cleaning, Definition, Estimation, Experiments

MODELS = {
    "length-sra": "catchbook.models.length_sra",
    "catch-curve": "catchbook.models.catch_curve",
    "catch-at-age": "catchbook.models.catch_at_age",
}


def named_in(settings: dict[str, Any]) -> str:
    model = settings.get("model", "length-sra")
    if model not in list(MODELS):
        raise SettingError("model", f"should be one of {', '.join(MODELS)}")
    return str(model)


def definition(model: str) -> "Definition":
    return import_module(f"{MODELS[model]}.definition")


def cleaning(model: str) -> "Cleaning":
    return import_module(f"{MODELS[model]}.cleaning")


def estimation(model: str) -> "Estimation":
    return import_module(f"{MODELS[model]}.estimation")


def experiments(model: str) -> "Experiments":
    return import_module(f"{MODELS[model]}.experiments")


def presentation_module(model: str, package: str) -> str:
    """A model's own module in `figures` or `documents`."""
    return f"catchbook.{package}.{MODELS[model].rpartition('.')[2]}"


def analysis_module(name: str) -> str:
    """Analyses know no model, except the one whose purpose is to bring in another."""
    return (
        f"{MODELS['catch-curve']}.{name}" if name == "cross_check" else f"catchbook.analyses.{name}"
    )
