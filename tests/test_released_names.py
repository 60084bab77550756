"""What has moved or been renamed still answers to the name that it was released with."""

import json
from importlib import import_module

import numpy as np
import pytest
from support.stocks import SIMULATED, plan_of, write_stock

from catchbook import InputError
from catchbook.released_names import MOVED, tables


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_is_the_very_module(old, new):
    assert import_module(old) is import_module(new)


def test_a_plug_ins_translator_keeps_its_imports():
    from catchbook.data.synthesis import folder
    from catchbook.models.catch_at_age.data.importing import from_asap
    from catchbook.population.imports.draft import Draft

    assert Draft("data", "ASAP3").settings == {}
    assert callable(from_asap) and callable(folder.read_synthesis)


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("catchbook.data.programs.other")


@pytest.mark.parametrize(
    ("module", "old"), [(module, old) for module, names in tables.RENAMED.items() for old in names]
)
def test_a_renamed_function_or_class_is_the_very_object(module, old):
    new_module, _, new_name = tables.RENAMED[module][old].rpartition(":")
    expected = import_module(f"catchbook.{new_module or module}")
    for part in new_name.split("."):
        expected = getattr(expected, part)
    aliased = getattr(import_module(f"catchbook.{module}"), old)
    assert aliased is expected or aliased == expected  # a class method is bound anew each time


@pytest.mark.parametrize("module", tables.RENAMED_MEMBERS)
def test_a_class_keeps_its_old_members(module):
    for name, renamed in tables.RENAMED_MEMBERS[module].items():
        members = dir(getattr(import_module(f"catchbook.{module}"), name))
        assert set(renamed) <= set(members)


def test_a_plug_ins_gauges_are_its_observation_models():
    from catchbook.data.gauges import Gauge
    from catchbook.protocol import Assessment

    class Released(Assessment):
        def gauges(self, *arguments):
            return [Gauge("indices", {}, "value", reading=np.array([2.0, 3.0]), fish=50)]

    (survey,) = Released.observation_models(None)
    assert survey.per_fish.tolist() == survey.reading.tolist() == [2, 3]
    assert survey.sample_size == 50


def test_a_plug_ins_settings_keep_their_old_members():
    from catchbook.settings.stock import Stock

    class Released(Stock):
        DOUBTED = ("Half the growth rate", {"r": {"times": 0.5}})

        @property
        def lender(self):
            return "another stock"

    assert Released.MISSPECIFICATION == ("Half the growth rate", {"r": {"times": 0.5}})
    assert Released.model_construct().source_stock == "another stock"


def operating_models_of(path):
    return plan_of(path).settings.closed_loop.operating_models


def test_worlds_are_operating_models(tmp_path):
    given = {"hard": {"autocorrelation": 0.6, "catch_bias": 1.1}}
    old = write_stock(tmp_path / "old.yaml", SIMULATED, closed_loop={"worlds": given})
    new = write_stock(tmp_path / "new.yaml", SIMULATED, closed_loop={"operating_models": given})
    assert operating_models_of(old) == operating_models_of(new)
    assert operating_models_of(old)["hard"].catch_bias == 1.1


@pytest.mark.parametrize("keys", [("worlds", "operating_models"), ("operating_models", "worlds")])
def test_a_file_extends_one_that_uses_the_other_name(tmp_path, keys):
    inherited, added = keys
    parent = {inherited: {"hard": {"catch_bias": 1.1}}}
    write_stock(tmp_path / "parent.yaml", SIMULATED, closed_loop=parent)
    child = {"extends": "parent.yaml", "closed_loop": {added: {"hard": {"catch_sd": 0.2}}}}
    hard = operating_models_of(write_stock(tmp_path / "child.yaml", child))["hard"]
    assert (hard.catch_bias, hard.catch_sd) == (1.1, 0.2)


@pytest.mark.parametrize("fault", [{"catch_sd": -1}, {"run": "no-such-run"}])
def test_a_fault_under_the_old_name_is_placed_on_its_line(tmp_path, fault):
    path = write_stock(tmp_path / "a.yaml", SIMULATED, closed_loop={"worlds": {"hard": fault}})
    before, _, _ = path.read_text().partition(json.dumps(fault)[1:-1])
    with pytest.raises(InputError, match=f"a.yaml, line {before.count(chr(10)) + 1}\\b"):
        plan_of(path)


def test_both_names_in_one_file_are_refused(tmp_path):
    both = {"worlds": {"a": {}}, "operating_models": {"b": {}}}
    with pytest.raises(InputError, match="worlds"):
        plan_of(write_stock(tmp_path / "a.yaml", SIMULATED, closed_loop=both))
