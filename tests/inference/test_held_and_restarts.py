"""Held parameters, year classes at their mean, and second optima, where the answer is exact."""

from types import SimpleNamespace

import numpy as np
from pytest import approx

from catchbook.inference import search
from catchbook.inference.engine import jnp
from catchbook.inference.optimum import optimise
from catchbook.inference.problem import Parameter, Problem, Space, YearClasses
from catchbook.inference.surface import Surface


def solved(terms, derived, parameters, **more):
    problem = Problem(terms, derived, (None,), Space(tuple(parameters)), stiff=True, **more)
    return problem, optimise(problem, 1, np.random.default_rng(1), 1e-4)


def test_a_held_parameter_adds_its_variance_and_the_data_do_not_move_it():
    """x + 3 h is seen as 5 ± 0.5, x as 0 ± 1, and h is held at 0 ± 1."""

    def terms(vector, _):
        x, held = vector
        return {"all": ((x + 3 * held - 5) / 0.5) ** 2 / 2 + x**2 / 2 + held**2 / 2}

    parameters = Parameter("x", 0.0), Parameter("h", 0.0, free=False, held_sd=1.0)
    problem, optimum = solved(terms, lambda vector, _: {"x": vector[0]}, parameters)
    assert optimum.vector == approx([4, 0], abs=1e-5)
    assert (optimum.deviations["x"] ** 2).sum() == approx(0.2 + 2.4**2, rel=1e-4)
    pulls = Surface(problem, None).pulls_on_the_held(optimum.vector, optimum.covariance_root)
    assert pulls["h"] == approx(3 * 5 / (9 + 1 + 0.25), rel=1e-4)  # its posterior mean, if freed


def test_year_classes_are_reported_at_their_mean_strength():
    """The first is seen, as 0.5 ± 0.6 in its log, and the second is not."""

    def terms(vector, _):
        return {"all": (vector @ vector + (vector[0] - 0.5) ** 2) / 0.6**2 / 2}

    _, optimum = solved(
        terms,
        lambda vector, _: {"unseen": jnp.exp(vector[1])},
        [Parameter("seen", 0.0), Parameter("unseen", 0.0)],
        centred={"unseen": "log"},
        year_classes=YearClasses(np.arange(2), np.eye(2) / 0.6**2),
    )
    assert optimum.derived["unseen"] == approx(np.exp(0.6**2 / 2), rel=1e-4)


def test_a_restart_finds_the_lower_optimum_and_keeps_the_other():
    _, optimum = solved(
        lambda vector, _: {"all": 10 * (vector[0] ** 2 - 1) ** 2 + vector[0] / 2},
        lambda vector, _: {"x": vector[0]},
        [Parameter("x", 1.0)],
        restarts=lambda vector, _: np.array([-vector, vector]),
    )
    assert optimum.vector[0] == approx(-1, abs=0.01)
    ((higher_by, vector),) = optimum.others
    assert [higher_by, vector[0]] == approx([1, 1], abs=0.01)


def test_a_search_that_stalls_in_a_pit_of_the_laplace_approximation_is_passed_over(monkeypatch):
    """As with cod's hockey stick, whose best optimum is reached only from another."""

    def ending(objective, gradient=0.0):
        return search.Ending(np.zeros(1), objective, np.array([gradient]), None)

    leads_to = {167: [ending(120, 3e5), ending(134)], 134: [ending(131)], 131: [ending(132)]}
    monkeypatch.setattr(search, "_restarted", lambda _, start: leads_to[start.objective])
    problem = SimpleNamespace(restarts=True, random_effects=True)
    best = search._after_restarts(problem, ending(167, 200))
    assert [best.objective, *(other.objective for other in best.others)] == [131, 132, 134]
