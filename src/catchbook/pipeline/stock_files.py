"""A stock's settings file, resolved into the validated settings of each of its runs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from catchbook import models
from catchbook.data.files.published import Library, Source
from catchbook.errors import InputError, SettingError, each_of
from catchbook.results.names import folder_name
from catchbook.settings import overrides
from catchbook.settings.overrides import SettingPath, Tree
from catchbook.settings.section import DataFile
from catchbook.settings.stock import Companion, Stock
from catchbook.settings.yaml_file import YamlFile, located, validate

BASE = "base"
_RESERVED_RUNS = re.compile(r"base|peel-\d+", re.IGNORECASE)
_NOT_INHERITED = ("stand_in", "published", "references", "second_opinion", "previous", "overrule")
SECOND_OPINION = "second-opinion"
DOUBTING = "closed-loop-world"


@dataclass(frozen=True)
class Run:
    name: str
    label: str
    settings: Stock
    peel: int = 0
    from_base: dict[SettingPath, float] = field(default_factory=dict)
    """Settings to fix at a multiple of the base run's estimate of them."""

    @property
    def folder(self) -> str:
        return folder_name(self.name)

    @property
    def model(self) -> models.Model:
        return models.find(str(self.settings.model))


def opinion_peel(number: int) -> str:
    return f"{SECOND_OPINION}-peel-{number}"


def read_chain(path: Path) -> list[YamlFile]:
    """A settings file, then each file that it extends."""
    chain = [YamlFile.read(path)]
    while (parent := chain[-1].tree.get("extends")) is not None:
        siblings = stock_files(path.parent).values()
        found = [each for each in siblings if str(parent) in (each.stem, each.name)]
        if not found or found[0] in [file.path for file in chain]:
            cause = f"{parent} should be another file in this folder, and not extend this one"
            raise chain[-1].locate(SettingError("extends", cause))
        chain.append(YamlFile.read(found[0]))
    return chain


def stock_files(folder: Path) -> dict[str, Path]:
    """The settings files in a folder, by the name of the folder that their results go in."""
    paths = [path for path in sorted(folder.glob("*")) if path.suffix.lower() in (".yaml", ".yml")]
    found: dict[str, Path] = {}
    for path in paths:
        if twins := [
            name for name in found if name.casefold() == folder_name(path.stem).casefold()
        ]:
            raise InputError(
                path, "", f"its results would share a folder with {found[twins[0]].name}"
            )
        if not path.name.startswith("."):
            found[folder_name(path.stem)] = path
    return found


class StockFile:
    def __init__(self, chain: list[YamlFile], library: Library) -> None:
        self.chain = chain
        self.library = library
        self.folder = chain[0].path.parent
        self._sources: dict[str, Source] = {}
        self.tree: Tree = {}
        for file in reversed(chain):
            inherited = {k: v for k, v in self.tree.items() if k not in _NOT_INHERITED}
            self.tree = overrides.merged(inherited, file.tree)
        with self.locating_errors():
            self.model = models.named_in(self.tree)
            self.tree["model"] = self.model.name
            self.base = Run(BASE, "Base", self._validate(self._complete(self.tree)))
            self.base.settings.check_ensemble()

    @contextmanager
    def locating_errors(self, run: str = BASE) -> Iterator[None]:
        """Turn a SettingError into an InputError at the file and line that best account for it."""
        try:
            yield
        except SettingError as error:
            prefix = () if run in (BASE, SECOND_OPINION) else ("sensitivity", run)
            raise located(self.chain, error.under(*prefix)) from None

    def source(self, name: str) -> Source:
        if name not in self._sources:
            self._sources[name] = self.library.source(name, self.folder)
        return self._sources[name]

    def sources(self, settings: BaseModel) -> list[Source]:
        return [self.source(name) for name in dict.fromkeys(data_files(settings))]

    def sensitivity_runs(self) -> list[Run]:
        own = self.base.settings.sensitivity
        standard = self._standard_runs() if self.base.settings.standard_sensitivity else {}
        inherited = [name for file in self.chain[1:] for name in file.tree.get("sensitivity") or ()]
        runs: dict[str, Run] = {}

        def add(name: str) -> None:
            override = {**standard, **own}[name]
            with self.locating_errors(name):
                if override is None and name not in (*self._standard_runs(), *inherited):
                    raise SettingError((), "a run should override some settings")
                if override is None:
                    return
                if _RESERVED_RUNS.fullmatch(name) or re.search(r"[/\\]|^\.+$", name):
                    raise SettingError((), "a run cannot be called base or peel-N, or be a path")
                run = self._run(name, override, lenient=name not in own)
                if run.folder.casefold() in runs:
                    raise SettingError((), "another run has this name, but for letter case")
                if (
                    name in own
                    or run.from_base
                    or run.settings.for_fitting() != self.base.settings.for_fitting()
                ):
                    runs[run.folder.casefold()] = run

        each_of(add, {**standard, **own})
        return list(runs.values())

    def second_opinions(self) -> list[Run]:
        name = self.base.settings.second_opinion
        if not name or name == self.model.name:
            return []
        with self.locating_errors():
            peels = range(1, self.base.settings.retrospective.peels + 1)
            for run in (SECOND_OPINION, *map(opinion_peel, peels)):
                if run in self.base.settings.sensitivity:
                    raise SettingError(("sensitivity", run), "second_opinion has this name")
            try:
                tree = self.tree | {"model": models.find(name).name, "second_opinion": None}
                return [
                    Run(SECOND_OPINION, f"The {name} fit", self._validate(self._complete(tree)))
                ]
            except SettingError as error:
                raise SettingError("second_opinion", f"{name} cannot fit this: {error}") from None

    def _standard_runs(self) -> Tree:
        path = self.model.folder / "standard_runs.yaml"
        return YamlFile.read(path).tree if path.is_file() else {}

    def overridden(self, name: str, override: Tree) -> Run:
        """A run that only an analysis asks for. It passes over what it cannot multiply."""
        with self.locating_errors():
            return self._run(name, override, lenient=True)

    def _run(self, name: str, override: Tree, lenient: bool) -> Run:
        override = dict(override)
        label = str(override.pop("label", None) or name)
        if fixed := [key for key in override if key in Stock.model_fields or key == "units"]:
            raise SettingError(fixed[0], "a run cannot change this: it belongs to the whole stock")
        base = self.base.settings.model_dump(mode="json")
        changes = list(overrides.changes_in(override, base))
        tree = self.tree
        for path, value in changes:
            if not overrides.is_factor(value):
                tree = overrides.with_value(tree, path, value)
        settings = self.base.settings if tree is self.tree else self._validate(self._complete(tree))
        tree = settings.model_dump(mode="json")
        from_base = {}
        for path, change in changes:
            if overrides.is_factor(change):
                factor = overrides.factor_of(path, change)
                value = overrides.value_at(tree, path)
                if value == overrides.ESTIMATE == overrides.value_at(base, path):
                    from_base[path] = factor
                elif (product := overrides.scaled(value, factor)) is not None:
                    tree = overrides.with_value(tree, path, product)
                elif not lenient:
                    self._validate(overrides.with_value(tree, path, value))  # is it misspelt?
                    raise SettingError(path, overrides.NOTHING_TO_MULTIPLY)
        return Run(name, label, self._validate(tree), from_base=from_base)

    def _complete(self, tree: Tree) -> Tree:
        complete = getattr(models.named_in(tree).load("definition"), "with_file_settings", None)
        return complete(tree, lambda name: self.source(name).path) if complete else tree

    def _validate(self, tree: Tree) -> Stock:
        return validate(models.named_in(tree).load("definition").SETTINGS, tree)

    def check_companions(self, run: Run) -> None:
        """The other stocks that a run names must be there, and of a model that can serve."""
        stock = run.settings
        alike = (self.model.name,)
        previous = Companion(("previous",), stock.previous, alike) if stock.previous else None
        for setting, name, suitable in filter(None, (stock.lender, stock.counterpart, previous)):
            path = stock_files(self.folder).get(folder_name(name))
            chain = read_chain(path) if path else []
            stated = next((file.tree for file in chain if "model" in file.tree), {})
            with self.locating_errors(run.name):
                if not chain or models.named_in(stated).name not in suitable:
                    cause = f"{name} should be a {' or '.join(suitable)} stock in this folder"
                    raise SettingError(setting, cause)

    def text_file(self, setting: str) -> Path | None:
        name = getattr(self.base.settings.text, setting)
        if name and not (self.folder / name).is_file():
            with self.locating_errors():
                raise SettingError(("text", setting), f"there is no file {self.folder / name}")
        return self.folder / name if name else None


def data_files(settings: Any) -> Iterator[str]:
    """Every data file that some settings name."""
    if isinstance(settings, dict):
        for value in settings.values():
            yield from data_files(value)
    elif isinstance(settings, BaseModel):
        for name, info in type(settings).model_fields.items():
            value = getattr(settings, name)
            marks = [*info.metadata, *(m for a in get_args(info.annotation) for m in get_args(a))]
            if value and DataFile in marks:
                yield value
            else:
                yield from data_files(value)


def open_stock(path: Path, library: Library) -> StockFile:
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ctl"):
        raise InputError(path, "", "this is a data file; give the stock's YAML settings")
    return StockFile(read_chain(path), library)
