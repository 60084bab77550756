"""The catch curve's settings class."""

from .settings.stock import CatchCurveStock

SETTINGS = CatchCurveStock
