"""Module names of earlier releases, which still import. New code uses the names on the right."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_PREFIX = "catchbook."
_MOVED = {
    "data.programs.asap": "importing.asap.reader",
    "data.programs.lowestoft": "importing.lowestoft.reader",
    "data.programs.lowestoft_tables": "importing.lowestoft.tables",
    "data.programs.recognition": "importing.recognition",
    "data.programs.results_beside": "importing.results_beside",
    "data.synthesis.control_file": "importing.synthesis.reader.control_file",
    "data.synthesis.data_file": "importing.synthesis.reader.data_file",
    "data.synthesis.folder": "importing.synthesis.reader.folder",
    "data.synthesis.weights_file": "importing.synthesis.reader.weights_file",
    "models.catch_at_age.data.imports.asap": "importing.asap.translator",
    "models.catch_at_age.data.imports.drafting": "importing.aged_stock",
    "models.catch_at_age.data.imports.lowestoft": "importing.lowestoft.translator",
    "models.catch_at_age.data.imports.synthesis": "importing.synthesis.translator.to_catch_at_age",
    "models.catch_at_age.data.imports.synthesis_selectivity": (
        "importing.synthesis.translator.selectivity_at_age"
    ),
    "models.catch_at_length.data.importing": "importing.synthesis.translator.to_catch_at_length",
    "models.length_sra.data.importing": "importing.synthesis.translator.to_length_sra",
    "population.imports.draft": "importing.draft",
    "population.imports.length_stock": "importing.synthesis.translator.length_stock",
    "population.imports.synthesis_at_age": "importing.synthesis.translator.biology_at_age",
    "population.imports.synthesis_biology": "importing.synthesis.translator.growth_and_mortality",
    "population.imports.synthesis_life_history": "importing.synthesis.translator.life_history",
    "population.imports.synthesis_series": "importing.synthesis.translator.series",
    "population.imports.synthesis_targets": "importing.synthesis.translator.targets",
    "models.catch_at_age.data.importing": "importing.to_catch_at_age",
}
MOVED = {_PREFIX + old: _PREFIX + new for old, new in _MOVED.items()}
_EMPTIED_PACKAGES = {old.rpartition(".")[0] for old in MOVED}


class ReleasedNames:
    """Python asks it last, so it only ever sees names that no file answers to."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED or name in _EMPTIED_PACKAGES:
            return ModuleSpec(name, self, is_package=name not in MOVED)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])
