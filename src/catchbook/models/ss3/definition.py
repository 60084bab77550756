"""The settings class of the model with Stock Synthesis's conventions."""

from .settings.stock import SynthesisStock

SETTINGS = SynthesisStock
