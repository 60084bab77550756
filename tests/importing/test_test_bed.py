"""Stocks simulated from a real run's model, with its real errors."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm
from support.synthesis_runs import folder_of

from catchbook.importing.synthesis.test_bed.real_errors import (
    with_log_residuals,
    with_sampling_errors,
)
from catchbook.importing.synthesis.test_bed.simulation import simulate
from catchbook.importing.synthesis.test_bed.wrong_life_history import with_wrong_life_history
from catchbook.pipeline.validation.test_bed import operating_model

LENGTHS = np.arange(0.5, 100)


def samples(mean, years=6):
    return np.tile(norm.pdf(LENGTHS, mean, 5), (years, 1, 1))


def test_a_lasting_error_in_the_real_lengths_lasts_in_the_new_ones():
    """The real fish were 2 cm longer than expected in every year."""
    real_fish = samples(42) * np.arange(100, 700, 100)[:, None, None]
    directions = set()
    for seed in range(8):
        fish = with_sampling_errors(
            samples(60), samples(40), real_fish, np.random.default_rng(seed)
        )
        sizes = fish.sum(axis=(1, 2))
        assert sorted(sizes) == approx(real_fish.sum(axis=(1, 2)))
        errors = fish[:, 0] @ LENGTHS / sizes - 60
        assert errors == approx(np.full(6, np.copysign(2, errors[0])), abs=0.05)
        directions.add(np.sign(errors[0]))
    assert directions == {-1, 1}


def test_an_indexs_residuals_keep_their_order():
    residuals = np.array([0.1, 0.2, 0.3, 0.4])
    drawn = abs(np.log(with_log_residuals(np.full(4, 7), residuals, np.random.default_rng(1)) / 7))
    assert np.roll(drawn, -drawn.argmin()) == approx(residuals)


def test_life_history_is_wrong_by_its_priors_sds_and_alike_in_both_sexes():
    given = {"growth": {"linf": 1, "k": 1}, "natural_mortality": 1, "males": {"growth": {"k": 2}}}
    random = np.random.default_rng(1)
    told = [with_wrong_life_history(given, random) for _ in range(1000)]
    logs = np.log([[t["growth"]["linf"], t["growth"]["k"], t["natural_mortality"]] for t in told])
    assert logs.std(axis=0) == approx([0.03, 0.1, 0.15], rel=0.1)
    assert np.corrcoef(logs.T)[0, 1] == approx(-0.7, abs=0.06)
    assert told[0]["males"] == {"growth": {"k": 2 * told[0]["growth"]["k"]}}


@pytest.mark.slow
def test_a_real_run_gives_stocks_from_collapsed_to_lightly_fished(published):
    model = operating_model(folder_of(published, "vermilion-rockfish-washington-2021").iterdir())
    assert model.real["depletion"][-1] == approx(0.567, abs=0.001)
    random = np.random.default_rng(1)
    stocks = [simulate(model, random) for _ in range(40)]
    depletions = [stock.truth["depletion"] for stock in stocks]
    assert min(depletions) < 0.15 < 0.75 < max(depletions)
    real = model.run.source.data.lengths.query("fleet > 0 and year > 0")
    assert stocks[0].files.data.lengths["year"].tolist() == real["year"].tolist()
