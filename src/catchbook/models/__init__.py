"""The registry of models. Each is a sub-package with the three modules of `protocol`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from catchbook.models.protocol import Cleaning, Definition, Estimation

MODELS = {
    "length-sra": "catchbook.models.length_sra",
}


def definition(model: str) -> "Definition":
    return import_module(f"{MODELS[model]}.definition")


def cleaning(model: str) -> "Cleaning":
    return import_module(f"{MODELS[model]}.cleaning")


def estimation(model: str) -> "Estimation":
    return import_module(f"{MODELS[model]}.estimation")
