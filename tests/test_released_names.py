"""Modules that have moved still import under the names that they were released with."""

from importlib import import_module

import pytest

from catchbook.released_names import MOVED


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
