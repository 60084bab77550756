"""The catch curve against adaptive integration, and against fish simulated one by one."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import gammaln
from scipy.stats import gamma
from support.length_sra import simulated
from support.stocks import write_stock

import catchbook
from catchbook import InputError
from catchbook.analyses.fitting import fit
from catchbook.models.catch_curve.data.samples import Samples
from catchbook.models.catch_curve.equations.survival import (
    node_masses,
    numbers_at_length,
    quadrature,
)
from catchbook.models.catch_curve.fitting.estimation import assemble
from catchbook.models.catch_curve.fitting.results import quadrature_error
from catchbook.models.catch_curve.settings.stock import Assumptions
from catchbook.models.catch_curve.study.simulator import simulate_fates
from catchbook.models.cross_check import life_history
from catchbook.population.selectivity_at_length import curves, suggested_medians
from catchbook.settings.overrides import merged

EDGES = np.arange(16.0, 78, 2)
LENGTHS = EDGES[:-1] + 1
NATURAL = np.full(LENGTHS.size, 1.5)
SPAWNING = LENGTHS**3 / (1 + 19 ** ((35 - LENGTHS) / 7))
SETTINGS = {
    "units": {"length": "cm"},
    "linf": {"mean": 60, "sd": 1},
    "mortality": {"median": 1.5},
    "maturity": {"length50": 35, "length95": 42},
    "length_weight": {"a": 1e-5, "b": 3},
    "gears": {"trawl": {}},
    "fit": {"starts": 8},
}


def logistic(half):
    return 1 / (1 + np.exp(0.5 * (half - LENGTHS)))


def dome(peak):
    return np.exp(-((LENGTHS - peak) ** 2) / 50)


def fished(*fishing):
    """The catch by gear, the time lived in each bin, and the true SPR."""
    random = np.random.default_rng(1)
    time, caught = simulate_fates(EDGES, 60, 100, NATURAL, np.array(fishing), 200_000, random)
    unfished, _ = simulate_fates(EDGES, 60, 100, NATURAL, 0 * NATURAL[None], 200_000, random)
    return caught, time, time @ SPAWNING / (unfished @ SPAWNING)


def assess(frequencies, landed, **overrides):
    settings = Assumptions(**merged(SETTINGS, overrides))
    periods = [f"period {n}" for n in range(len(frequencies))]
    return assemble(
        settings,
        Samples(
            periods,
            list(settings.gears),
            EDGES,
            np.array(frequencies, float),
            np.array(landed, float),
        ),
    )


@pytest.mark.parametrize("shape", [15, 100, 400, 5000])
@pytest.mark.parametrize(
    "edges", [EDGES, np.array([0, 10, 30, 34, 35, 50, 58, 64, 80.0])], ids=["even", "uneven"]
)
def test_the_quadrature_matches_adaptive_integration(shape, edges):
    settings = Assumptions(**SETTINGS, growth_shape={"median": shape, "log_sd": 0.25})
    total = np.linspace(1, 4, edges.size - 1)

    def reaching(j):
        def integrand(x):
            survival = np.prod(((x - edges[1 : j + 1]) / (x - edges[:j])) ** total[:j])
            return gamma.pdf(x, shape, scale=60 / shape) * survival

        return quad(
            integrand,
            edges[j],
            300,
            points=[max(edges[j], 55), 90, max(edges[j], 65)],
            epsabs=1e-12,
        )[0]

    exact = -np.diff([*map(reaching, range(edges.size - 1)), 0]) / total
    rule = quadrature(edges, settings)
    masses = node_masses(rule, np.array(60.0), np.array(float(shape)), np.array(gammaln(shape)))
    assert numbers_at_length(rule, masses, total) == approx(exact, abs=1e-5 * exact.max())


def test_a_shape_far_beyond_its_prior_does_not_fail_silently():
    model = assess([fished(logistic(30))[0]], [[1]])
    values = {"linf": 60.0, "mk": 1.5, "fk": np.ones((1, 1)), "selectivity": logistic(30)[None]}

    def error(shape):
        return quadrature_error(
            model.settings, model.samples, model.problem.inputs, {**values, "growth_shape": shape}
        )

    assert error(100.0) < 1e-6 < 1e-3 < error(1e6)


def test_the_four_shapes_by_hand():
    shapes = ("logistic", "normal", "flat-topped", "double-normal")
    found = curves(shapes, np.tile([10, 0.5, 2.0], (4, 1)), np.array([8, 10, 12.0]))
    e = np.e
    assert found == approx(
        np.array(
            [[1 / (1 + e), 0.5, e / (1 + e)], [e**-2, 1, e**-2], [e**-2, 1, 1], [e**-2, 1, e**-8]]
        )
    )


@pytest.mark.parametrize("shape", ["logistic", "normal", "flat-topped", "double-normal"])
def test_a_sample_in_one_bin_still_suggests_finite_priors(shape):
    medians = suggested_medians(shape, (LENGTHS == 17) * 50.0, np.ones(LENGTHS.size), LENGTHS)
    assert medians[0] == 17
    assert all(0 < median < np.inf for median in medians)


def test_one_gear_gives_back_the_true_spr():
    caught, _, spr = fished(1.5 * logistic(30))
    found = fit(assess([caught], [[np.nan]]), 1).summary
    assert found["converged"]
    assert found["spr"] == approx(spr, abs=0.02)
    assert found["model_warnings"] == []


def test_several_gears_a_survey_and_two_periods_give_back_each_spr():
    frequencies, landed, truths = [], [], []
    for effort in (0.4, 1.2):
        caught, time, spr = fished(effort * (logistic(40) + 0.3 * dome(28)), effort * dome(28))
        frequencies.append([*caught, (20_000 * time * logistic(22)).round()])
        landed.append([*(caught @ LENGTHS**3), 0])
        truths.append(spr)
    gears = {
        "trawl": {"selectivity": {"large": 1, "small": 0.2}},
        "seine": {"selectivity": "small"},
        "survey": {},
    }
    components = {"large": {"shape": "logistic"}, "small": {"shape": "normal"}}
    result = fit(assess(frequencies, landed, gears=gears, components=components), 1)
    table = result.estimates.set_index(["quantity", "index"])["value"]
    assert result.summary["converged"]
    assert [table["spr", f"period {n}"] for n in (0, 1)] == approx(truths, abs=0.02)
    assert result.summary["spr"] == table["spr", "period 1"]
    assert table["fk"].index.tolist() == ["trawl", "seine"]
    assert table["gear_ypr"].sum() == approx(result.summary["ypr"])
    assert table["spr_without", "trawl"] == approx(fished(1.2 * dome(28))[2], abs=0.02)


@pytest.mark.parametrize(
    ("fishing", "message"), [(2 * logistic(55), "near L∞"), (15 * logistic(30), "F/M is extreme")]
)
def test_fragile_fits_earn_warnings(fishing, message):
    assert message in " ".join(
        fit(assess([fished(fishing)[0]], [[1]]), 1).summary["model_warnings"]
    )


def write(tmp_path, text, gear=None, **overrides):
    (tmp_path / "lengths.csv").write_text(text)
    trawl = {"file": "lengths.csv", "length_unit": "cm", "labels": "lower-edge", **(gear or {})}
    settings = merged(SETTINGS, {"name": "A", "model": "catch-curve", "gears": {"trawl": trawl}})
    return write_stock(tmp_path / "a.yaml", settings, **overrides)


@pytest.mark.parametrize(
    ("text", "overrides"),
    [
        ("Length;Count\n30;2\n40;1\n50;3\n", {}),
        ("length\n31\n39.5\n40\n50\n51\n59\n", {"bins": {"width": 10}}),
        ("year,30,40,50\n2001,1,1,1\n2002,1,0,2\n", {}),
        ("length,2001,2002\n30,1,1\n40,1,0\n50,1,2\n", {}),
        (
            "year,length,n\n1990,30,9\n2001,30,2\n2001,40,1\n2001,50,3\n",
            {"periods": {"now": [2000, 2005]}},
        ),
    ],
)
def test_samples_with_and_without_years_read_alike(tmp_path, text, overrides):
    table = catchbook.check(write(tmp_path, text, **overrides)).data.tables["length_frequencies"]
    expected = pd.DataFrame({"lower": [30, 40, 50], "frequency": [2, 1, 3]})
    pd.testing.assert_frame_equal(table[list(expected)], expected, check_dtype=False)


@pytest.mark.parametrize(
    ("text", "gear", "overrides", "message"),
    [
        ("length,n\n300,2\n400,1\n", {}, {}, "linf.mean: .*mm against cm"),
        ("length,n\n30,0.6\n40,0.4\n", {}, {}, "fit.sample_size: .*not counts"),
        ("length,n\n30,0\n40,0\n", {}, {}, "no fish"),
        (
            "length,n\n30,2\n40,1\n",
            {"selectivity": "logistc"},
            {},
            "selectivity: logistc is neither",
        ),
        ("length,n\n30,2\n40,1\n", {"landed": 0}, {}, "some gear should have landings"),
        (
            "length,n\n30,2\n40,1\n",
            {},
            {"periods": {"a": [1, 2], "b": [3, 4]}},
            "needs a year column",
        ),
    ],
)
def test_faults(tmp_path, text, gear, overrides, message):
    with pytest.raises(InputError, match=message):
        catchbook.check(write(tmp_path, text, gear, **overrides))


def test_landings_that_leave_out_years_are_not_read_as_zero_silently(tmp_path):
    (tmp_path / "both.csv").write_text("year,a,b\n2001,5,6\n2002,5,\n")
    a, b = ({"landings": {"file": "both.csv", "unit": "t", "columns": {"value": n}}} for n in "ab")
    line = {"line": {"file": "lengths.csv", "length_unit": "cm", "labels": "lower-edge", **b}}
    lengths = "year,30,40\n2001,90,50\n2002,80,60\n"
    blank, uneven = catchbook.check(write(tmp_path, lengths, a, gears=line)).warnings[:2]
    assert "no amount for 2002" in blank
    assert "different years" in uneven
    periods = {"early": [2001, 2001], "late": [2002, 2002]}
    with pytest.raises(InputError, match="no landings in late"):
        catchbook.check(write(tmp_path, lengths, a, gears=line, periods=periods))


def test_the_cross_check_carries_life_history_over_to_lengths():
    priors = life_history(simulated()[0].model_dump(mode="json"))
    assert priors["mortality"]["median"] == approx(0.35 / 0.3)
    assert priors["growth_shape"]["median"] == approx(100)
    assert priors["maturity"]["length50"] == approx(68 * (1 - np.exp(-0.3 * 2.6)))


def test_a_dome_that_the_fit_is_told_of_is_not_taken_for_fishing():
    way_to_linf = (LENGTHS - 30).clip(0) / np.hypot(30, 6)
    caught, _, spr = fished(logistic(30) * 0.1 ** np.tanh(2 * way_to_linf**4))
    flat, domed = (
        fit(assess([caught / 20], [[1]], departures={"selected_at_linf": share}), 1).summary["spr"]
        for share in (1, 0.1)
    )
    assert domed == approx(spr, rel=0.1)
    assert flat < 0.8 * spr


def test_m_over_k_from_the_greatest_age():
    settings = Assumptions(**SETTINGS | {"mortality": {"max_age": 18, "k": 0.2}})
    assert [settings.mk, settings.mortality.log_sd] == approx([1.5, np.hypot(0.31, 0.1)])
    assert Assumptions(**settings.as_tree()) == settings
