import numpy as np
import pandas as pd
from pytest import approx

from catchbook.analyses.review.diagnostics import sign_check
from catchbook.analyses.studies.model_choice import deviance_information, retrospective_bias
from catchbook.analyses.studies.summary import summarise_statistics
from catchbook.inference.optimum import polish
from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.inference.search import best_point


def ridge(vector, inputs):
    design, observed = inputs
    return {"data": ((observed - design @ vector) ** 2).sum() / 2, "penalty": 2 * vector @ vector}


def test_dic_counts_the_trace_of_a_ridge_regressions_hat_matrix():
    random = np.random.default_rng(1)
    # Columns of very different sizes, which is also what the Hessian-led search is for.
    design, observed = random.normal(size=(12, 5)) * np.logspace(-2, 3, 5), random.normal(size=12)
    space = Space(tuple(Parameter(str(n), 0) for n in range(5)))
    problem = Problem(ridge, ridge, ((design, observed),), space, stiff=True)
    optimum = polish(problem, best_point(problem, 1, random), 1e-6)
    hat = design @ np.linalg.solve(design.T @ design + 4 * np.eye(5), design.T)
    found = deviance_information(problem, optimum.vector, optimum.covariance_root, "data".__eq__)
    assert found["effective_parameters"] == approx(np.trace(hat))
    assert found["dic"] == approx(((observed - hat @ observed) ** 2).sum() + 2 * np.trace(hat))
    assert found["penalised_dic"] == approx(2 * sum(optimum.terms.values()) + 10)


def test_retrospective_statistics_of_a_worked_case():
    found = retrospective_bias(np.array([[0.7], [-0.1]]))
    assert [found[name][0] for name in ("mu_1", "mu_2", "omega")] == approx([0.3, 0.4, 0.5])


def test_estimators_are_compared_on_the_replicates_that_all_of_them_fitted():
    table = pd.DataFrame({"estimator": [*"aaabbb"], "replicate": [1, 2, 3] * 2, "scenario": "s"})
    rows = pd.concat(
        table.assign(quantity=name, value=[10, 20, -99, 4, 16, np.nan]) for name in ("dic", "mu_2")
    )
    means = summarise_statistics(rows).set_index(["quantity", "estimator"])["mean"]
    assert (means["dic"].tolist(), means["mad"].tolist()) == ([5, 0], [5, 6])


def test_the_sign_test_sees_a_constant_bias():
    thresholds = {"runs_test": (0.1, 0.05)}
    biased = sign_check("a", np.array([1.0] * 9 + [-1]), thresholds)
    assert (biased.verdict, biased.statistic) == ("fail", approx(22 / 1024))
    assert sign_check("a", np.array([1.0, -1] * 5), thresholds).verdict == "pass"
    assert sign_check("a", np.ones(5), thresholds).verdict == "not testable"
