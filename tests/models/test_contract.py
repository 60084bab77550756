"""Each built-in model against the contract."""

import pytest

from catchbook.contract import ModelContract

pytestmark = pytest.mark.slow


class TestLengthSra(ModelContract):
    MODEL = "length-sra"


class TestCatchCurve(ModelContract):
    MODEL = "catch-curve"


class TestCatchAtAge(ModelContract):
    MODEL = "catch-at-age"


class TestCatchAtLength(ModelContract):
    MODEL = "catch-at-length"


class TestStateSpace(ModelContract):
    MODEL = "state-space"


class TestSynthesis(ModelContract):
    MODEL = "ss3"
