"""A stock's settings file, read once into every run and text that it calls for."""

import re
from contextlib import AbstractContextManager
from pathlib import Path

from catchbook import models
from catchbook.data.files.published import Library, Source
from catchbook.errors import InputError, SettingError, Unavailable, each_of
from catchbook.pipeline.runs import (
    BASE,
    MISSPECIFIED,
    SECOND_OPINION,
    Run,
    RunMaker,
    locating_errors,
    opinion_peel,
)
from catchbook.pipeline.settings_files import read_chain, stock_files
from catchbook.results.names import folder_name
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import Companion
from catchbook.settings.yaml_file import YamlFile
from catchbook.wording import listed

_RESERVED_RUNS = re.compile(r"base|peel-\d+", re.IGNORECASE)
_LIKE_A_PATH = re.compile(r"[/\\]|^\.+$")
_TEXTS = ("background", "research_needs", "bibliography")


def open_stock(path: Path, library: Library) -> "StockFile":
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ctl"):
        raise InputError(path, "", "this is a data file; give the stock's YAML settings")
    return StockFile(read_chain(path), library)


class StockFile:
    """Making one validates every setting. What follows only reads its attributes."""

    def __init__(self, chain: list[YamlFile], library: Library) -> None:
        self.chain = [file.with_present_names() for file in chain]
        self.library = library
        self.folder = chain[0].path.parent
        maker = RunMaker(self.chain, library)
        self.base = maker.base
        self.model = self.base.model
        self.sensitivity = self._sensitivity_runs(maker)
        with self.locating_errors():
            self.second_opinions = self._second_opinions(maker)
            self.misspecified = self._misspecified(maker)
            self.reference_files, self.unavailable_references = self._references(maker)
            self.texts = self._texts()
            self._check_operating_models()
        for run in (self.base, *self.sensitivity):
            with self.locating_errors(run.name):
                self._check_companions(run)

    @property
    def runs_with_data(self) -> list[Run]:
        """The runs that may each read their own data, with the base run first."""
        return [self.base, *self.sensitivity, *self.second_opinions]

    def locating_errors(self, run: str = BASE) -> AbstractContextManager[None]:
        return locating_errors(self.chain, run)

    def _sensitivity_runs(self, maker: RunMaker) -> list[Run]:
        settings = self.base.settings
        standard = _standard_runs(self.model)
        requested = (standard if settings.standard_sensitivity else {}) | settings.sensitivity
        inherited = [name for file in self.chain[1:] for name in file.tree.get("sensitivity") or ()]
        runs: dict[str, Run] = {}

        def add(name: str) -> None:
            with self.locating_errors(name):
                if (override := requested[name]) is None:
                    if name not in (*standard, *inherited):
                        raise SettingError((), "a run should override some settings")
                    return
                if _RESERVED_RUNS.fullmatch(name) or _LIKE_A_PATH.search(name):
                    raise SettingError((), "a run cannot be called base or peel-N, or be a path")
                is_standard = name not in settings.sensitivity
                run = maker.overridden(name, override, lenient=is_standard)
                if run.folder.casefold() in runs:
                    raise SettingError((), "another run has this name, but for letter case")
                if not is_standard or run.from_base or run.fitting != self.base.fitting:
                    runs[run.folder.casefold()] = run

        each_of(add, requested)
        return list(runs.values())

    def _second_opinions(self, maker: RunMaker) -> list[Run]:
        settings = self.base.settings
        model = settings.second_opinion
        if not model or model == self.model.name:
            return []
        peels = range(1, settings.retrospective.peels + 1)
        for name in (SECOND_OPINION, *map(opinion_peel, peels)):
            if name in settings.sensitivity:
                raise SettingError(("sensitivity", name), "second_opinion has this name")
        try:
            return [maker.by_another_model(model)]
        except SettingError as error:
            raise SettingError("second_opinion", f"{model} cannot fit this: {error}") from None

    def _misspecified(self, maker: RunMaker) -> list[Run]:
        """The run behind a default operating model, which only an MSE fits."""
        if not self.base.settings.has_future:
            return []
        label, override = self.base.settings.misspecification
        return [maker.overridden(MISSPECIFIED, {"label": label, **override}, lenient=True)]

    def _references(self, maker: RunMaker) -> tuple[dict[str, Source], list[str]]:
        """A published series that cannot be had costs a comparison, but stops no assessment."""
        files: dict[str, Source] = {}
        unavailable = []
        for name, reference in self.base.settings.references.items():
            try:
                files |= maker.sources(reference)
            except Unavailable:
                unavailable.append(name)
        return files, unavailable

    def _texts(self) -> dict[str, Path]:
        texts = {}
        for setting in _TEXTS:
            if name := getattr(self.base.settings.text, setting):
                texts[setting] = self.folder / name
                if not texts[setting].is_file():
                    raise SettingError(("text", setting), f"there is no file {texts[setting]}")
        return texts

    def _check_operating_models(self) -> None:
        runs = [BASE, *(run.name for run in self.sensitivity)]
        for name, operating_model in self.base.settings.closed_loop.operating_models.items():
            if operating_model.run and operating_model.run not in runs:
                path = ("closed_loop", "operating_models", name, "run")
                raise SettingError(path, f"the runs are {listed(runs, 50)}")

    def _check_companions(self, run: Run) -> None:
        """The other stocks that a run names must be there, and of a model that can serve."""
        stock = run.settings
        companions = [stock.source_stock, stock.counterpart]
        if stock.previous:
            companions.append(Companion(("previous",), stock.previous, (self.model.name,)))
        for setting, name, suitable_models in filter(None, companions):
            path = stock_files(self.folder).get(folder_name(name))
            chain = read_chain(path) if path else []
            naming_a_model = next((file.tree for file in chain if "model" in file.tree), {})
            if not chain or models.named_in(naming_a_model).name not in suitable_models:
                cause = f"{name} should be a {' or '.join(suitable_models)} stock in this folder"
                raise SettingError(setting, cause)


def _standard_runs(model: models.Model) -> Tree:
    path = model.folder / "standard_runs.yaml"
    return YamlFile.read(path).tree if path.is_file() else {}
