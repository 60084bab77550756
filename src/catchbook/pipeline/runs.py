"""From the text of a stock's settings to a run: validated, and split by the stage that reads it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any, get_args

from pydantic import BaseModel

from catchbook import models
from catchbook.data.files.published import Library, Source
from catchbook.errors import SettingError
from catchbook.results.names import folder_name
from catchbook.settings import overrides
from catchbook.settings.overrides import SettingPath, Tree
from catchbook.settings.section import DataFile, Section
from catchbook.settings.stock import Stock
from catchbook.settings.yaml_file import YamlFile, located, validate

if TYPE_CHECKING:
    from catchbook.results.dataset import Dataset

BASE = "base"
SECOND_OPINION = "second-opinion"
MISSPECIFIED = "closed-loop-world"
"""The run behind an MSE's default operating model with another life history. It names a folder."""
_NOT_INHERITED = ("stand_in", "published", "references", "second_opinion", "previous", "overrule")


@dataclass(frozen=True)
class Run:
    """One fit of a stock. Each stage depends only on its own part of the settings."""

    name: str
    label: str
    settings: Stock
    files: dict[str, Source]
    cleaning: Section
    length_key: Section | None
    fitting: Section
    peel: int = 0
    from_base: dict[SettingPath, float] = field(default_factory=dict)
    """Settings to fix at a multiple of the base run's estimate of them."""

    @property
    def folder(self) -> str:
        return folder_name(self.name)

    @property
    def model(self) -> models.Model:
        return models.find(str(self.settings.model))

    @property
    def checksums(self) -> dict[str, str]:
        return {name: source.sha256 for name, source in self.files.items()}

    def clean(self) -> "Dataset":
        paths = {name: source.path for name, source in self.files.items()}
        return self.model.load("data").clean(self.cleaning.as_tree(), paths)


def opinion_peel(number: int) -> str:
    return f"{SECOND_OPINION}-peel-{number}"


@contextmanager
def locating_errors(chain: list[YamlFile], run: str = BASE) -> Iterator[None]:
    """Turn a SettingError into an InputError at the file and line that best account for it."""
    try:
        yield
    except SettingError as error:
        prefix = () if run in (BASE, SECOND_OPINION) else ("sensitivity", run)
        raise located(chain, error.under(*prefix)) from None


class RunMaker:
    """Makes the base run of a file and those that it extends, and other runs from that."""

    def __init__(self, chain: list[YamlFile], library: Library) -> None:
        self._chain = chain
        self._source = cache(lambda name: library.source(name, chain[0].path.parent))
        self._tree: Tree = {}
        for file in reversed(chain):
            inherited = {key: self._tree[key] for key in self._tree if key not in _NOT_INHERITED}
            self._tree = overrides.merged(inherited, file.tree)
        with self.locating_errors():
            self._tree["model"] = models.named_in(self._tree).name
            self._base_settings = self._completed(self._tree)
            self._base_settings.check_ensemble()
            self.base = self._run(BASE, "Base", self._base_settings)

    def locating_errors(self, run: str = BASE) -> AbstractContextManager[None]:
        return locating_errors(self._chain, run)

    def sources(self, settings: BaseModel) -> dict[str, Source]:
        """The data files that some settings name, retrieved if need be."""
        return {name: self._source(name) for name in data_files(settings)}

    def by_another_model(self, model: str) -> Run:
        tree = self._tree | {"model": models.find(model).name, "second_opinion": None}
        return self._run(SECOND_OPINION, f"The {model} fit", self._completed(tree))

    def overridden(self, name: str, override: Tree, lenient: bool) -> Run:
        """The base run with some changes. `lenient` passes over what cannot be multiplied."""
        override = dict(override)
        label = str(override.pop("label", None) or name)
        if fixed := [key for key in override if key in Stock.model_fields or key == "units"]:
            raise SettingError(fixed[0], "a run cannot change this: it belongs to the whole stock")
        base = self._base_settings.as_tree()
        changes = dict(overrides.changes_in(override, base))
        factors = {path: change for path, change in changes.items() if overrides.is_factor(change)}
        # New values first, so that factors apply to settings that are complete and valid.
        tree = self._with_values({path: changes[path] for path in changes if path not in factors})
        from_base = {}
        for path, change in factors.items():
            factor = overrides.factor_of(path, change)
            value = overrides.value_at(tree, path)
            if value == overrides.ESTIMATE == overrides.value_at(base, path):
                from_base[path] = factor
            elif (product := overrides.scaled(value, factor)) is not None:
                tree = overrides.with_value(tree, path, product)
            elif not lenient:
                _validated(overrides.with_value(tree, path, value))  # is it misspelt?
                raise SettingError(path, overrides.NOTHING_TO_MULTIPLY)
        return replace(self._run(name, label, _validated(tree)), from_base=from_base)

    def _with_values(self, values: dict[SettingPath, Any]) -> Tree:
        tree = self._tree
        for path, value in values.items():
            tree = overrides.with_value(tree, path, value)
        settings = self._completed(tree) if values else self._base_settings
        return settings.as_tree()

    def _completed(self, tree: Tree) -> Stock:
        """The validated settings, with any that the model's data files carry."""
        definition = models.named_in(tree).load("definition")
        if hasattr(definition, "with_file_settings"):
            tree = definition.with_file_settings(tree, lambda name: self._source(name).path)
        return _validated(tree)

    def _run(self, name: str, label: str, settings: Stock) -> Run:
        cleaning = settings.for_cleaning(self._base_settings)
        return Run(
            name=name,
            label=label,
            settings=settings,
            files=self.sources(cleaning),
            cleaning=cleaning,
            length_key=settings.for_length_key(),
            fitting=settings.for_fitting(),
        )


def _validated(tree: Tree) -> Stock:
    return validate(models.named_in(tree).load("definition").SETTINGS, tree)


def data_files(settings: Any) -> Iterator[str]:
    """Every data file that some settings name."""
    if isinstance(settings, dict):
        for value in settings.values():
            yield from data_files(value)
    elif isinstance(settings, BaseModel):
        for name, info in type(settings).model_fields.items():
            value = getattr(settings, name)
            optional_marks = [mark for form in get_args(info.annotation) for mark in get_args(form)]
            if value and DataFile in [*info.metadata, *optional_marks]:
                yield value
            else:
                yield from data_files(value)
