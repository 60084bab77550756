"""The catch-at-length model, on simulated stocks and the published archive."""

import jax
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import digamma, gammaln
from support.stocks import FROM_FILES, ROOT, SIMULATED, plan_of, set_up, write_files, write_stock
from support.synthesis_files import synthesis

import catchbook
from catchbook.inference.batch import derived_at
from catchbook.population.integrated.compositions import log_rising
from catchbook.settings.yaml_file import YamlFile

MODEL = "catch-at-length"


def test_log_rising_is_a_difference_of_log_gammas():
    start, count = np.meshgrid(np.logspace(-4, 5, 10), [0, 0.3, 1, 40, 5000])
    assert log_rising(start, count) == approx(gammaln(start + count) - gammaln(start), abs=1e-6)


def test_log_risings_slope_is_a_difference_of_digammas():
    start, count = np.meshgrid(np.logspace(-4, 5, 10), [0, 0.3, 1, 40, 5000])
    _, slope = jax.jvp(lambda at: log_rising(at, count), [start], [np.ones_like(start)])
    assert slope == approx(digamma(start + count) - digamma(start), abs=1e-6)


@pytest.fixture(scope="module")
def two_sexes(tmp_path_factory):
    """Two fleets, one of them in numbers, with discards, a closed year and a survey's lengths."""
    folder = tmp_path_factory.mktemp("two-sexes")
    source = synthesis(folder / "cod", blocks=1, equilibrium="-999 1 1 80 0.01")
    path = catchbook.import_stock(source, folder / "project", lengths_only=True).path
    return path, catchbook.fit(path)


@pytest.mark.slow
def test_each_fleet_removes_its_catch(two_sexes):
    result = two_sexes[1]
    assert result.summary["converged"]
    rows = result.matrices.query("quantity == 'removed_biomass'")
    removed = rows.pivot(index="year", columns="fleet", values="value")
    # Within a third of the removals' sd of 3%.
    assert removed["trawl"].tolist() == approx([100, 250, 0, 300, 300, 400], rel=0.01)
    assert removed["trawl discards"].tolist() == approx([0, 62.5, 0, 225, 300, 400], rel=0.01)
    assert result.summary["objective_terms"]["removals"] < 0.1
    total = result.yearly("removed_biomass")["value"]
    assert total.tolist() == approx(removed.sum(axis=1).tolist())


@pytest.mark.slow
def test_too_small_a_stock_removes_less_than_was_caught(tmp_path):
    recruitment = {"r0": 5000, "sigma": 0.05}
    held = {"life_history_sd": {"linf": 0, "k": 0, "natural_mortality": 0}}
    result = catchbook.fit(write_files(tmp_path, model=MODEL, recruitment=recruitment, **held))
    catch, removed = (result.yearly(name)["value"] for name in ("catch", "removed_biomass"))
    assert (removed / catch).min() < 0.8
    misfit = np.log(catch / removed) / 0.03
    assert misfit @ misfit / 2 == approx(result.summary["objective_terms"]["removals"])


@pytest.mark.slow
def test_the_numbers_at_age_give_the_spawning_biomass_that_is_reported(tmp_path):
    output = [0, 0.1, 0.5, 1, 1.4, 1.8, 2, 2.2]
    result = catchbook.fit(
        write_files(tmp_path, model=MODEL, maturity=None, spawning_output=output)
    )
    counted = result.matrix("numbers_at_age", "age") @ output
    assert counted.tolist() == approx(result.yearly("spawning_biomass")["value"].tolist())


@pytest.mark.slow
def test_cohorts_die_by_the_years_m_and_f(two_sexes):
    path, result = two_sexes
    vector = result.parameters["value"].to_numpy()
    at_mode = derived_at(set_up(plan_of(path)).problem, vector)
    centring = result.yearly("spawning_biomass")["value"] / at_mode["spawning_biomass"]
    numbers = result.matrix("numbers_at_age", "age").div(centring, axis=0)
    # In 2003 M is doubled, and only the small sport fishery is open. Recruits are half female.
    first = numbers.columns[0]
    m = np.array([at_mode["natural_mortality"], at_mode["natural_mortality:males"]])
    assert numbers.loc[2004, first + 1] / numbers.loc[2003, first] == approx(
        np.exp(-2 * m).mean(), rel=0.01
    )
    assert at_mode["dynamic_depletion"][0] < 0.95  # fished before the first year


@pytest.mark.slow
def test_intervals_include_growth_and_m_unless_they_are_held(two_sexes):
    path, free = two_sexes
    held = {"life_history_sd": {"linf": 0, "k": 0, "natural_mortality": 0}}
    fixed = catchbook.fit(write_stock(path.with_name("held.yaml"), {"extends": path.stem} | held))
    assert free.estimate("natural_mortality")["se"] > 0.02
    assert fixed.estimate("natural_mortality")[["value", "se"]].tolist() == approx([0.2, 0])
    relative = [r.estimate("f_target")["se"] / r.summary["f_target"] for r in (free, fixed)]
    assert relative[0] > relative[1]


@pytest.mark.slow
def test_a_length_sra_stock_needs_one_line_changed_and_no_index(tmp_path):
    result = catchbook.fit(write_files(tmp_path, model=MODEL))
    assert result.summary["converged"]
    assert result.estimate("r0")["lower"] < 50_000 < result.estimate("r0")["upper"]
    alone = write_stock(tmp_path / "alone.yaml", {**FROM_FILES, "indices": {}, "model": MODEL})
    assert any("no index of abundance" in text for text in catchbook.check(alone).warnings)


@pytest.mark.slow
def test_an_index_may_follow_the_last_catch(tmp_path):
    survey = pd.DataFrame({"index": [9e4, 8e4, 7e4]}, pd.Index([2002, 2010, 2015], name="year"))
    model = set_up(plan_of(write_files(tmp_path, survey=survey, model=MODEL)))
    predicted = model.predict_indices(model.problem.space.column("start")).dropna()
    assert predicted["year"].tolist() == [2002, 2010, 2015]


def test_earlier_fishing_lowers_length_sras_first_depletion(tmp_path):
    def first_depletion(**settings):
        problem = set_up(plan_of(write_stock(tmp_path / "a.yaml", SIMULATED, **settings))).problem
        return derived_at(problem, problem.space.column("start"))["depletion"][0]

    assert first_depletion(initial_exploitation=0.2) < 0.7 * first_depletion()


A_YEAR_LATE = pytest.mark.xfail(raises=AssertionError, strict=True, reason="it peaks in 2000")


@pytest.mark.long(in_ci="test_a_length_sra_stock_needs_one_line_changed_and_no_index")
@pytest.mark.parametrize("year", [pytest.param(1999, marks=A_YEAR_LATE), 2010])
def test_hakes_archive_gives_its_known_strong_year_classes(published, tmp_path, year):
    tree = YamlFile.read(ROOT / "config/stocks/hake.yaml").tree | {"model": MODEL, "text": {}}
    tree["lasting_misfit"] = 0  # lightened lengths say little of year classes
    for part in ("dat", "ctl"):
        tree["archive"][part] = str(published.source(tree["archive"][part], ROOT).path.resolve())
    result = catchbook.fit(write_stock(tmp_path / "hake.yaml", tree))
    classes = result.yearly("recruitment")["value"].rename(lambda year: year - 1)
    assert result.summary["converged"]
    assert year in classes.loc[1990:2010].nlargest(4).index
