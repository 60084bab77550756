"""The state-space model's settings class."""

from .settings.stock import StateSpaceStock

SETTINGS = StateSpaceStock
