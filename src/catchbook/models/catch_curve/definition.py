"""The catch curve's settings class. Its data files carry no settings, and it has no studies."""

from collections.abc import Callable
from pathlib import Path

from catchbook.models.catch_curve.settings import CatchCurveStock
from catchbook.settings.overrides import Tree

SETTINGS, STUDY = CatchCurveStock, None


def with_file_settings(tree: Tree, locate: Callable[[str], Path]) -> Tree:
    return tree
