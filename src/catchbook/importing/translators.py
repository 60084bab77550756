"""Which function turns a format into a model's settings."""

from collections.abc import Callable
from typing import Any

from catchbook import models
from catchbook.importing import to_catch_at_age
from catchbook.importing.draft import Draft
from catchbook.importing.lowestoft import to_state_space
from catchbook.importing.synthesis.faithful import to_ss3
from catchbook.importing.synthesis.translator import to_catch_at_length, to_length_sra

Translator = Callable[[Any, Draft], None]
"""It fills in a draft from what the format's reader gave."""

_BUILT_IN = {
    models.FOR_IMPORTED_AGES: to_catch_at_age,
    models.FOR_IMPORTED_LOWESTOFT: to_state_space,
    models.FOR_IMPORTED_LENGTHS: to_catch_at_length,
    models.FOR_IMPORTED_SYNTHESIS: to_ss3,
    models.DEFAULT: to_length_sra,
}


def translator_for(file_format: str, model: models.Model) -> Translator | None:
    """The function `from_<format>` of the model's module. A plug-in's is `data/importing.py`."""
    module = model.load("importing") if model.has_translators else _BUILT_IN.get(model.name)
    return getattr(module, f"from_{file_format}", None)
