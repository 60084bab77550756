import pandas as pd
from pytest import approx

from catchbook.analyses.retrospective import QUANTITIES, retrospective
from catchbook.analyses.review.warnings import retrospective_warnings
from catchbook.results.run import RunResult
from catchbook.settings.stock import Thresholds


def run(values, converged=True):
    years = range(2001, 2001 + len(values))
    series = pd.concat(
        pd.DataFrame({"year": years, "quantity": name, "value": values, "unit": ""})
        for name in QUANTITIES
    )
    summary = {"converged": converged, "last_year": years[-1]}
    return RunResult(summary, None, series, None, None, None, None)


def test_mohns_rho_compares_each_peel_in_its_own_last_year():
    peels = [run([1, 1, 1, 60]), run([1, 1, 33]), run([1, 900], converged=False)]
    summary, table = retrospective(run([10, 20, 30, 40, 50]), peels)
    assert summary["mohns_rho"]["spawning_biomass"] == approx((0.5 + 0.1) / 2)
    assert summary["peels_used"] == 2
    assert table.groupby("peel")["converged"].all().tolist() == [True, True, False]
    pattern, failure = retrospective_warnings(summary, Thresholds().model_dump())
    assert "revised down" in pattern
    assert "Peel 3 did not converge" in failure


def test_there_is_no_rho_without_a_converged_full_fit():
    summary, _ = retrospective(run([10, 20], converged=False), [run([11])])
    assert summary["mohns_rho"]["spawning_biomass"] is None
