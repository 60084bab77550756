import pandas as pd
import pytest
from support.workflow import checkout, jobs, snakemake, study


@pytest.mark.slow
def test_a_study_of_a_configured_stock_ends_in_a_document_and_reuses_its_chunks(tmp_path):
    checkout(tmp_path, ("a",))
    study(tmp_path, replicates=2)
    snakemake(tmp_path, "simulation")
    page = (tmp_path / "reports/simulation/small/report.html").read_text(encoding="utf-8")
    assert "Small study (simulated data)" in page
    assert "0 failed" in page

    study(tmp_path, replicates=4)
    target = "results/simulation/small/errors.csv"
    assert set(jobs(snakemake(tmp_path, target))) == {"simulate_and_fit 3", "gather_study"}
    errors = pd.read_csv(tmp_path / target)
    assert errors.columns.tolist() == [
        "scenario",
        "estimator",
        "replicate",
        "quantity",
        "relative_error",
        "converged",
    ]
    assert errors["replicate"].unique().tolist() == [1, 2, 3, 4]
    assert set(errors["scenario"]) == {"'=plain"}
