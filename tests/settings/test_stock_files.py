import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support.stocks import ROOT, SIMULATED, plan_of, write_stock

from catchbook import InputError
from catchbook.pipeline.settings_files import stock_files
from catchbook.results.names import folder_name

EXAMPLE_PROJECT = ROOT / "src/catchbook/models/length_sra/example"
EXAMPLE = (EXAMPLE_PROJECT / "config/stocks/example.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("  linf: 68", "  linff: 68", "setting growth.linff: .*did you mean `linf`"),
        ("  cv: 0.08", "  cv: 0", "setting growth.cv: should be greater than 0"),
        ("  cv: 0.08", "  cv: .nan", "setting growth.cv: should be a finite number"),
        ("  k: 0.3", "  k: 0,3", "setting growth.k: should be a valid number.*'0,3'"),
        ("  k: 0.3", "  k: true", "setting growth.k: should be a number"),
        ("  k: 0.3", "  linf: 70", "not valid YAML.*duplicate key"),
        ("  k: 0.3", "\tk: 0.3", "not valid YAML"),
        ("  t0: -0.1", "  t0: 1.5", "setting growth.t0: .*below the first age"),
        ("natural_mortality: 0.35", "natural_mortality: [0.3, 0.2]", "2 values, but ages 1 to 15"),
        ("ages: {first: 1, last: 15}", "ages: {last: 151}", "less than or equal to 150"),
        ("  kappa: {median: 10,", "  kappa: {median: 0.7,", "κ should be above 1"),
        ("    unit: t  ", "    unit: millions", "cannot measure biomass"),
        ("model: length-sra", "model: sra", "setting model: should be one of length-sra"),
        ("{k: {times: 0.9}}", "{kk: {times: 0.9}}", "sensitivity.slow-growth.growth.kk: .*no such"),
        ("{k: {times: 0.9}}", "{cv: -1}", "sensitivity.slow-growth.growth.cv: should be greater"),
        ("  slow-growth:", "  ../../x:", "cannot be called base or peel-N, or be a path"),
        ("  slow-growth:", "  Base:", "cannot be called base"),
        ("  background: example-background.md", "  background: no.md", "there is no file"),
    ],
)
def test_a_fault_is_placed_on_its_line(tmp_path, old, new, message):
    line = EXAMPLE[: EXAMPLE.index(old)].count("\n") + 1
    path = shutil.copytree(EXAMPLE_PROJECT, tmp_path / "project") / "config/stocks/a.yaml"
    path.write_text(EXAMPLE.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=f"a.yaml, line {line}\\b.*{message}"):
        plan_of(path)


def test_standard_runs_follow_the_base_and_can_be_replaced_or_dropped(tmp_path):
    runs = {"linf-0.95": None, "m-low": {"natural_mortality": 0.1}, "mine": {"growth": {"k": 0.2}}}
    path = write_stock(
        tmp_path / "a.yaml",
        SIMULATED,
        growth={"linf": 70},
        natural_mortality=[0.5] + [0.3] * 7,
        recruitment={"kappa": 8},
        sensitivity=runs,
    )
    plan = plan_of(path)
    assert plan.run("linf-0.9").settings.growth.linf == approx(63)
    assert plan.run("m-high").settings.natural_mortality[:2] == approx([0.6, 0.36])
    assert plan.run("m-low").settings.natural_mortality == 0.1
    assert plan.run("mine").settings.growth.model_dump() == {
        "linf": 70,
        "k": 0.2,
        "t0": -0.1,
        "cv": 0.1,
    }
    assert not {"linf-0.95", "kappa-wide"} & set(plan.runs)


def test_runs_share_what_they_do_not_change(tmp_path):
    plan = plan_of(write_stock(tmp_path / "a.yaml", SIMULATED))
    assert plan.data("linf-0.9") == plan.data()
    assert plan.length_key("m-low") == plan.length_key() != plan.length_key("linf-0.9")


def test_a_factor_on_an_estimate_waits_for_the_base_run(tmp_path):
    plan = plan_of(
        write_stock(tmp_path / "a.yaml", SIMULATED, indices={"survey": {"sigma": "estimate"}})
    )
    assert plan.run("sigma-i-high").from_base == {("indices", "survey", "sigma"): 2}


def test_extending_in_a_circle_is_refused(tmp_path):
    write_stock(tmp_path / "a.yaml", {"extends": "b"})
    with pytest.raises(InputError, match="setting extends"):
        plan_of(write_stock(tmp_path / "b.yaml", SIMULATED, extends="a"))


def test_short_data_get_fewer_peels(tmp_path):
    plan = plan_of(
        write_stock(tmp_path / "a.yaml", SIMULATED, simulation={"exploitation": [0.2] * 5})
    )
    assert len(plan.peels) == 2


@given(st.text(min_size=1) | st.sampled_from(["..", ".", "a/../b", "C:\\x", "nul", "a ", "-x"]))
def test_a_folder_name_is_one_plain_part(name):
    folder = folder_name(name)
    assert not set(folder) & set('/\\:*?"<>|{}$\n\0')
    assert folder[0] not in ".- "
    assert folder_name(folder) == folder


def test_a_stock_cannot_take_the_folder_of_the_templates_or_of_another(tmp_path):
    write_stock(tmp_path / "Templates.yaml", SIMULATED)
    assert [name.casefold() == "templates" for name in stock_files(tmp_path)] == [False]
    for name in ("cod.yaml", "Cod.yml"):
        write_stock(tmp_path / name, SIMULATED)
    with pytest.raises(InputError, match="share a folder"):
        stock_files(tmp_path)
