"""Each rule of the verdict, by a fault planted in a sound fit."""

from dataclasses import replace

import pandas as pd
import pytest
from support.length_sra import fitted_to, simulated
from support.stocks import ROOT, SIMULATED, fitted_of, plan_of, write_stock

import catchbook
from catchbook import InputError
from catchbook.analyses import advice
from catchbook.analyses.review.verdict import Evidence, judge
from catchbook.results.advice import Advice
from catchbook.results.verdict import Verdict
from catchbook.settings.status import Status
from catchbook.settings.stock import Overrule

LINES = Status(target=0.4, limit=0.1)


def pattern(rho, used=5):
    return {"mohns_rho": {"spawning_biomass": rho}, "peels_used": used, "peels": [{}] * 5}


def starts(*ends):
    return pd.DataFrame(list(ends), columns=["objective_change", "max_gradient", "depletion"])


def evidence_of(fitted):
    found = advice.run(fitted, {})
    tables = [found.tables[name] for name in ("draws", "estimates", "series")]
    advised = Advice("depletion", found.summary, *tables)
    return Evidence(fitted.result, advised, pattern(0.02), starts(), LINES)


@pytest.fixture(scope="module")
def sound():
    return evidence_of(fitted_to(*simulated()[:2]))


def assert_verdict(evidence, verdict, reason):
    found = judge(evidence)
    assert found.verdict == verdict
    assert reason in found.explanation


def with_rows(table, quantity, **columns):
    table = table.copy()
    for column, values in columns.items():
        table.loc[table["quantity"] == quantity, column] = values
    return table


def with_series(evidence, quantity, value):
    series = with_rows(evidence.base.series, quantity, value=value)
    return replace(evidence, base=replace(evidence.base, series=series))


def test_a_sound_fit_passes_and_says_what_was_not_checked(sound):
    assert_verdict(sound, "catch-advice", "breaks none of the rules")
    unchecked = replace(sound, jitter=None, retrospective=pattern(None, 0) | {"peels": []})
    assert_verdict(unchecked, "catch-advice", "no retrospective test or search for other optima")


def test_a_fit_without_intervals_is_rejected_whatever_its_author_rules(sound):
    ruling = Overrule(verdict="catch-advice", reason="Please.")
    assert judge(replace(sound, advice=None), ruling).verdict == "rejected"


def test_a_converged_fit_without_advice_is_told_why(sound):
    verdict = judge(replace(sound, advice=None, why_no_advice="its draws have no status"))
    assert verdict.reasons == ["the fit gives no advice, since its draws have no status"]


def with_summary(evidence, **more):
    return replace(evidence, base=replace(evidence.base, summary=evidence.base.summary | more))


def test_a_second_optimum_from_the_fits_own_restarts_counts_without_a_jitter(sound):
    other = {"objective_change": 0.6, "depletion": 3 * sound.base.summary["depletion"]}
    evidence = replace(with_summary(sound, other_optima=[other]), jitter=None)
    assert_verdict(evidence, "trends-only", "second optimum fits about as well")


def test_data_that_conflict_with_a_held_life_history(sound):
    evidence = with_summary(sound, pulls_on_life_history={"linf": -4.0, "k": 1.0})
    assert_verdict(evidence, "trends-only", "conflict with the given L∞, by up to 4.0")


def test_recent_catch_that_the_fit_lacks(sound):
    catch = sound.base.yearly("catch")["value"]
    missing = catch * (catch.index >= 2013) * 0.4
    share = missing.sum() / catch.loc[2010:].sum()
    assert missing.sum() / catch.sum() < 0.1 < share
    lacking = with_series(sound, "catch_shortfall", missing.to_numpy())
    assert_verdict(
        lacking, "trends-only", f"cannot supply {share:.0%} of the catch of 2010 to 2014"
    )


def test_a_model_that_fits_its_catch_is_judged_by_what_it_removes(sound):
    series = sound.base.series.query("quantity != 'catch_shortfall'")
    removing = replace(sound, base=replace(sound.base, series=series))
    catch = sound.base.yearly("catch")["value"].to_numpy()
    assert judge(with_series(removing, "removed_biomass", 0.95 * catch)).gives_catch_advice
    assert_verdict(with_series(removing, "removed_biomass", 0.8 * catch), "trends-only", "20%")


def test_an_estimate_far_from_its_prior(sound):
    estimates = with_rows(sound.base.estimates, "kappa", value=10 * 2.718**2)
    pulled = replace(sound, base=replace(sound.base, estimates=estimates))
    assert_verdict(pulled, "trends-only", "κ lies 4.0 standard deviations from its prior")


def test_an_implausible_status(sound):
    huge = replace(
        sound.advice, estimates=with_rows(sound.advice.estimates, "depletion", median=2.28)
    )
    assert_verdict(replace(sound, advice=huge), "rejected", "implausible 228%")
    tiny = replace(sound.advice, series=with_rows(sound.advice.series, "depletion", median=0.05))
    assert_verdict(replace(sound, advice=tiny), "trends-only", "never passes 5%")


def test_a_stock_that_fishing_never_touched(sound):
    assert_verdict(with_series(sound, "dynamic_depletion", 0.9), "trends-only", "too little trace")


def test_a_size_that_is_barely_known(sound):
    def spanning(factor):
        lower = sound.advice.estimate("spawning_biomass")["lower"]
        estimates = with_rows(sound.advice.estimates, "spawning_biomass", upper=factor * lower)
        return replace(sound, advice=replace(sound.advice, estimates=estimates))

    assert judge(spanning(4.9)).gives_catch_advice
    assert_verdict(spanning(5.2), "trends-only", "spans a factor of 5.2")


@pytest.mark.parametrize(
    ("change", "gradient", "factor", "verdict"),
    [
        (0.5, 1e-5, 0.3, "trends-only"),
        (-1, 1e-5, 0.3, "rejected"),
        (-1, 1e-5, 0.95, "catch-advice"),
        (5, 1e-5, 0.3, "catch-advice"),
        (0.5, 1, 0.3, "catch-advice"),
    ],
)
def test_a_second_optimum_counts_if_it_fits_and_changes_the_status(
    sound, change, gradient, factor, verdict
):
    ends = starts((0, 1e-6, sound.base.status), (change, gradient, factor * sound.base.status))
    assert judge(replace(sound, jitter=ends)).verdict == verdict


def test_a_retrospective_pattern_counts_once_it_leaves_the_interval(sound):
    biomass = sound.advice.estimate("spawning_biomass")
    edge = biomass["median"] / biomass["lower"] - 1
    assert 0.21 < edge < 0.9
    rhos = (edge - 0.01, edge + 0.01, 1.1)
    verdicts = [judge(replace(sound, retrospective=pattern(rho))).verdict for rho in rhos]
    assert verdicts == ["catch-advice", "trends-only", "rejected"]
    assert_verdict(replace(sound, retrospective=pattern(0, 2)), "trends-only", "3 of 5")


def test_no_index_fitted(sound):
    observations = sound.base.observations.assign(residual=0.5)
    poor = replace(sound, base=replace(sound.base, observations=observations))
    assert_verdict(poor, "trends-only", "2.5 times their assumed size")


def test_a_ruling_stands_beside_what_the_rules_found(sound):
    flawed = replace(sound, retrospective=pattern(1.1))
    ruled = judge(flawed, Overrule(verdict="catch-advice", reason="The survey changed gear."))
    assert ruled.gives_catch_advice
    assert "“The survey changed gear.” By the rules it is rejected: new years" in ruled.explanation
    assert Verdict.from_json(ruled.to_json()) == ruled


def test_a_ruling_needs_a_reason_and_is_not_inherited(tmp_path):
    ruling = {"verdict": "catch-advice", "reason": "Agreed."}
    write_stock(tmp_path / "a.yaml", SIMULATED, overrule=ruling)
    assert not plan_of(write_stock(tmp_path / "b.yaml", {"extends": "a"})).settings.overrule
    with pytest.raises(InputError, match=r"overrule\.reason"):
        plan_of(write_stock(tmp_path / "c.yaml", SIMULATED, overrule=ruling | {"reason": " "}))


@pytest.mark.long(in_ci="test_a_size_that_is_barely_known")
def test_a_real_stock_that_the_lengths_mislead_is_not_passed(tmp_path):
    source = ROOT.parent / "shared/data/field/ss3/lingcod-south-2021"
    if not source.is_dir():
        pytest.skip("needs that assessment's files in the default mirror")
    fitted = fitted_of(catchbook.import_stock(source, tmp_path, lengths_only=True).path)[0]
    assert not judge(evidence_of(fitted)).gives_catch_advice
