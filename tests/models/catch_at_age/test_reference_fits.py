"""The catch-at-age model against fresh runs of the two original programs."""

import os
from functools import cache

import pandas as pd
import pytest
from pytest import approx
from support.stocks import ROOT, plan_of, set_up

from catchbook.analyses.fitting import fit

HAKE = {
    # objective, spawning biomass in 2009, steepness, MSY, F at MSY, biomass at MSY
    "base": (-70.6357, 0.5580, 0.5916, 0.3655, 0.1836, 1.7605),
    "blocks": (-136.1457, 0.9357, 0.6405, 0.3901, 0.2868, 1.5484),
    "annual": (-597.9834, 0.8278, 0.6304, 0.3486, 0.2392, 1.6830),
    "bicubic": (-474.7692, 0.6164, 0.5883, 0.3481, 0.3308, 1.8179),
}
POLLOCK_TERMS = {
    "catch": 3.128,
    "index:bottom-trawl": 30.739,
    "index:acoustic": 8.864,
    "index:acoustic-age-1": 11.139,
    "index:cpue": 1.263,
    "index:avo": 8.704,
    "ages:fishery": 167.302,
    "ages:bottom-trawl": 194.124,
    "ages:acoustic": 30.329,
    "stock_recruit": 10.441,
    "levels": 22.022 + 3.362,
    "fishing": 9.613,
    "selectivity:fishery": 13.429 + 117.512,
    "selectivity:bottom-trawl": 56.280,
    "selectivity:acoustic": 2.575 + 6.367 + 0.158,
    "steepness_prior": 20.171,
    "weight_model": 6344.865,
}


@pytest.fixture(scope="module")
def fitted(published):
    @cache
    def fitted(stock, run):
        result = fit(set_up(plan_of(ROOT / f"config/stocks/{stock}.yaml", published), run), 1)
        assert result.summary["converged"]
        return result

    return fitted


def reference_series(published, stock):
    """These files are not published, so only a mirror can hold them."""
    mirrors = [*published.mirrors, *os.environ.get("CATCHBOOK_MIRROR", "").split(os.pathsep)]
    for path in (ROOT / mirror / stock / "reference.csv" for mirror in mirrors if mirror):
        if path.exists():
            table = pd.read_csv(path).dropna()
            return table.pivot(index="year", columns="quantity", values="value")
    pytest.skip(f"no mirror holds {stock}/reference.csv")


@pytest.mark.parametrize(
    "run", [pytest.param(run, marks=() if run == "base" else pytest.mark.slow) for run in HAKE]
)
def test_hake(fitted, run):
    summary, (objective, *estimates) = fitted("hake-age", run).summary, HAKE[run]
    assert summary["objective"] == approx(objective, abs=0.01)
    names = ("spawning_biomass", "steepness", "msy", "f_msy", "b_msy")
    assert [summary[name] for name in names] == approx(estimates, rel=1e-3)


@pytest.mark.slow
def test_pollock(fitted):
    summary = fitted("pollock", "base").summary
    assert summary["objective"] == approx(7062.3885, abs=0.01)
    terms = {name: value for name, value in summary["objective_terms"].items() if value}
    assert terms == approx(POLLOCK_TERMS, abs=0.01)
    expected = {"unfished_spawning_biomass": 5974.7, "steepness": 0.6221, "q": 2.8083}
    expected |= {"msy": 2242.5, "b_msy": 2310.2, "f_msy": 0.6263, "u_msy": 0.48167}
    expected |= {"f_spr40": 0.3941, "f_spr35": 0.5133, "dynamic_depletion": 0.6060}
    assert {name: summary[name] for name in expected} == approx(expected, rel=1e-3)


@pytest.mark.slow
def test_pollocks_catch_limits_and_the_errors_behind_them(fitted):
    result = fitted("pollock", "base")
    assert (result.summary["abc"], result.summary["ofl"]) == approx((3715.4, 4382.7), rel=0.01)
    errors = {
        "b_msy": 700.9,
        "f_msy": 0.2749,
        "fishable_biomass": 1303.8,
        "spawning_biomass": 408.5,
    }
    assert {name: result.estimate(name)["se"] for name in errors} == approx(errors, rel=0.01)
    forecast = result.matrix("modelled_weight", "age").loc[2025, [3, 5, 15]]
    assert forecast.tolist() == approx([0.3815, 0.7958, 1.3598], rel=1e-3)


def test_the_stock_recruit_curve_that_is_drawn_is_the_one_that_was_fitted(fitted):
    curve = fitted("pollock", "base").curves.query("quantity == 'stock_recruit_curve'")
    assert curve["y"].max() > 1.2 * curve["y"].iloc[-1]  # only a Ricker curve turns down


@pytest.mark.parametrize(
    ("stock", "run", "suffix"),
    [
        ("hake-age", "base", "_fixed"),
        *(("hake-age", run, f"_{run}") for run in list(HAKE)[1:]),
        ("pollock", "base", ""),
    ],
)
def test_every_year_of_the_series(published, fitted, stock, run, suffix):
    reference, result = reference_series(published, stock), fitted(stock, run)
    names = {"spawning_biomass": "ssb", "recruitment": "recruits", "fishing_mortality": "f_mean"}
    for ours, theirs in names.items():
        found = result.yearly(ours)
        assert found["value"].tolist() == approx(
            reference[theirs + suffix].dropna().tolist(), rel=1e-3
        )
        if f"{theirs}_sd" in reference:
            assert found["se"].tolist() == approx(
                reference[f"{theirs}_sd"].dropna().tolist(), rel=0.01
            )
