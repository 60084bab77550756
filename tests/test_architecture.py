"""Imports run one way."""

import pytest

from catchbook.bundle import PACKAGE
from catchbook.pipeline.digests import imported_by


def reached(package):
    return imported_by(*(f"catchbook.{package}.{p.stem}" for p in (PACKAGE / package).glob("*.py")))


@pytest.mark.parametrize("package", ["data", "inference", "figures", "documents"])
def test_knows_no_model(package):
    assert not [name for name in reached(package) if name.startswith("catchbook.models")]


@pytest.mark.parametrize("package", ["data", "figures", "documents", "settings"])
def test_imports_no_jax(package):
    assert "jax" not in reached(package)


def test_analyses_know_only_the_protocol():
    models = {name for name in reached("analyses") if name.startswith("catchbook.models.")}
    assert models == {"catchbook.models.protocol"}
