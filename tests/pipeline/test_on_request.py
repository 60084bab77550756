"""A posterior on request is sampled for its own target alone, and no advice depends on it."""

import pytest
from support.workflow import checkout, jobs, snakemake, stock

SHORT = {"chains": 2, "warmup": 100, "draws": 25, "max_tree_depth": 3}
ADVICE = ("advice/draws.csv", "advice/estimates.csv", "verdict.json")


@pytest.mark.slow
def test_it_is_left_out_of_documents_whose_advice_stays_the_same(tmp_path):
    def advice():
        return [(tmp_path / "results/a" / name).read_bytes() for name in ADVICE]

    checkout(tmp_path, ())
    stock(tmp_path, "a", posterior=SHORT | {"on_request": True})
    assert "analyse a posterior" not in jobs(snakemake(tmp_path))
    assert "sec-posterior" not in (tmp_path / "reports/a/report.qmd").read_text()
    without = advice()
    assert "analyse a posterior" in jobs(snakemake(tmp_path, "posterior"))

    stock(tmp_path, "a", posterior=SHORT)
    snakemake(tmp_path)
    assert "sec-posterior" in (tmp_path / "reports/a/report.qmd").read_text()
    assert advice() == without
