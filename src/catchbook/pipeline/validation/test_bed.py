"""An estimator on the test bed, and on real stocks whose life history it is told wrongly."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from catchbook import models
from catchbook.analyses.review import coverage
from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.faithful.to_ss3 import at_estimates
from catchbook.importing.synthesis.reader.folder import Synthesis, read_synthesis
from catchbook.importing.synthesis.test_bed.operating_model import OperatingModel
from catchbook.importing.synthesis.test_bed.simulation import simulate
from catchbook.importing.synthesis.test_bed.wrong_life_history import with_wrong_life_history
from catchbook.importing.translators import translator_for
from catchbook.pipeline.validation.trials import fit_unchecked, gathered, written
from catchbook.results.names import seed_for
from catchbook.settings.overrides import Tree, overridden


def operating_model(files: Iterable[Path]) -> OperatingModel:
    with TemporaryDirectory() as scratch:
        return OperatingModel(at_estimates(read_synthesis(gathered(files, Path(scratch)))))


def simulated_trial(model: OperatingModel, number: int, overrides: Tree, seed: int) -> list[Tree]:
    """A row for each quantity. Every estimator meets the same stock under the same number."""
    random = np.random.default_rng(seed_for(seed, "test bed", number))
    files, truth = simulate(model, random)
    draft = _imported(files, overrides)
    settings = with_wrong_life_history(draft.settings, random)
    return list(_rows(draft, overridden(settings, overrides), truth, number))


def real_trial(model: OperatingModel, number: int, overrides: Tree, seed: int) -> list[Tree]:
    """The real data, against the run's own estimates. Number 0 has the run's life history too."""
    source = model.run.source
    draft = _imported(source, overrides)
    settings = draft.settings
    if number:
        random = np.random.default_rng(seed_for(seed, "wrong", source.data.path.name, number))
        settings = with_wrong_life_history(settings, random)
    truth = {name: float(model.real[name][-1]) for name in ("depletion", "spawning_biomass")}
    return list(_rows(draft, overridden(settings, overrides), truth, number))


def _imported(files: Synthesis, overrides: Tree) -> Draft:
    estimator = models.named_in(overrides)
    if not (translate := translator_for("synthesis", estimator)):
        raise InputError("estimators", "", f"{estimator.name} cannot import Stock Synthesis files")
    draft = Draft(".", "Stock Synthesis")
    draft.set(name="Trial", model=estimator.name)
    translate(files, draft)
    return draft


def _rows(draft: Draft, settings: Tree, truth: dict[str, float], number: int) -> Iterator[Tree]:
    tables = {name.removesuffix(".csv"): table for name, table in draft.tables.items()}
    with written(tables, settings) as run:
        dataset = run.clean()
        result = fit_unchecked(run, number, dataset)
    traits = coverage.traits(run.fitting.as_tree(), result, dataset)
    labels = {"stock": number, "converged": result.summary["converged"]}
    # A model of one sex counts its spawners otherwise than the run does.
    is_comparable = run.model.name == models.FOR_IMPORTED_LENGTHS
    for quantity in truth if is_comparable else ["depletion"]:
        estimate = result.estimate(quantity)[["value", "lower", "upper"]].to_dict()
        yield labels | {"quantity": quantity, **estimate, "truth": truth[quantity]} | traits
