"""The tests that every model inherits. With pytest:

class TestMine(ModelContract):
    MODEL = "my-model"
"""

from pathlib import Path
from typing import Any

import numpy as np
import pytest

from catchbook import api, models
from catchbook.data.files.published import Library
from catchbook.inference.batch import derived_at
from catchbook.pipeline.digests import imported_by
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.stock_files import open_stock
from catchbook.results.run import RunResult


class ModelContract:
    MODEL: str

    @pytest.fixture(scope="class")
    @classmethod
    def example(cls, tmp_path_factory: Any) -> tuple[StockPlan, RunResult]:
        stock = api.init(tmp_path_factory.mktemp("example"), cls.MODEL)
        return StockPlan("example", open_stock(stock, Library(Path())), None), api.fit(stock)

    def set_up(self, plan: StockPlan, peel: int = 0) -> Any:
        settings = plan.base.fitting.as_tree()
        data = plan.dataset(plan.base)
        return plan.model.load("fitting").set_up(settings, data, peel)

    def test_only_fitting_imports_jax(self) -> None:
        model = models.find(self.MODEL)
        assert not {"numpy", "pandas"} & imported_by(model.module("definition"))
        assert "jax" not in imported_by(*map(model.module, ("data", "figures", "tables")))

    def test_the_example_is_labelled_and_converges(self, example: Any) -> None:
        plan, result = example
        assert plan.settings.is_simulated and plan.findings.description and not plan.warnings
        assert result.summary["converged"]
        for name in result.summary["headline"]:
            row = result.estimate(name)
            assert row["lower"] < result.summary[name] == row["value"] < row["upper"]

    def test_results_survive_their_files(self, example: Any, tmp_path: Path) -> None:
        _, result = example
        result.write(tmp_path)
        stored = RunResult.read(tmp_path)
        assert stored.status == result.status
        assert stored.estimate(stored.summary["status_quantity"])["value"] == pytest.approx(
            stored.status
        )

    def test_analyses_see_the_quantities_that_are_reported(self, example: Any) -> None:
        plan, result = example
        model = self.set_up(plan)
        vector = result.parameters["value"].to_numpy()
        derived = {name: values[None] for name, values in derived_at(model.problem, vector).items()}
        key_quantities = {name: values[0] for name, values in model.key_quantities(derived).items()}
        assert {*result.summary["headline"], *model.profiled} <= set(key_quantities)
        reported = result.summary | result.summary.get("at_mode", {})
        assert key_quantities == pytest.approx({name: reported[name] for name in key_quantities})
        assert set(model.profiled.values()) <= set(result.parameters["parameter"])
        if "self_test" in plan.settings.APPLICABLE:
            drawn = model.replicates(vector, [np.random.default_rng(seed) for seed in (1, 1, 2)])
            first, same, other = (
                sum(replicate.terms(vector, replicate.inputs).values()) for replicate in drawn
            )
            assert first == same != other

    def test_a_peel_keeps_the_shapes_and_loses_data(self, example: Any) -> None:
        plan, result = example
        assert bool(plan.findings.most_peels) == (not result.series.empty)
        if plan.findings.most_peels:
            vector = result.parameters["value"].to_numpy()
            whole, peel = (self.set_up(plan, years).problem for years in (0, 1))
            assert peel.terms(vector, peel.inputs) != whole.terms(vector, whole.inputs)
