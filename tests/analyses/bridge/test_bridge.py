"""From last year's assessment to this one."""

import pandas as pd
import pytest
from pytest import approx
from support import state_space
from support.aged_stocks import AGED, aged_tables
from support.stocks import plan_of, write_stock
from support.workflow import QUICK, checkout, jobs, snakemake, stock

import catchbook
from catchbook.analyses.bridge.data_changes import assembled, revisions
from catchbook.analyses.bridge.steps import steps
from catchbook.settings.overrides import merged


def two_years(folder):
    """This year revises one catch, adds a year and an index, and changes M."""
    new = aged_tables()
    old = {name: table[:-1].copy() for name, table in new.items()}
    old["landings"].loc[2010] *= 1.2
    for year, tables in (("old", old), ("new", new)):
        (folder / year).mkdir(parents=True)
        for name, table in tables.items():
            table.to_csv(folder / year / f"{name}.csv")

    def reading(year, settings):
        if not isinstance(settings, dict):
            return settings
        return {k: f"{year}/{v}" if k == "file" else reading(year, v) for k, v in settings.items()}

    added = {"indices": {"cpue": {"file": "index.csv", "sigma": 0.3, "selectivity": "fishery"}}}
    changed = merged(AGED, added | {"natural_mortality": 0.35, "previous": "old.yaml"})
    return [
        write_stock(folder / f"{year}.yaml", reading(year, settings), **QUICK_AGED)
        for year, settings in (("old", AGED), ("new", changed))
    ]


QUICK_AGED = {key: value for key, value in QUICK.items() if key != "cross_check"}


def test_each_kind_of_change_is_a_step_and_revisions_are_listed(tmp_path):
    plans = list(map(plan_of, two_years(tmp_path)))
    old, new = (plan.dataset(plan.base) for plan in plans)
    before, after = (plan.base.fitting.as_tree() for plan in plans)
    found = steps(old, before, new, after)
    assert [step.label for step in found[1:]] == [
        *("Revised data", "Catch to 2020", "New survey index", "New fishery ages"),
        *("New survey ages", "With cpue", "Setting natural_mortality"),
    ]
    revised, longer = (assembled(old, new, found[n].sources).tables for n in (1, 2))
    assert revised["catch"].equals(new.tables["catch"][:-1])
    assert (longer["catch"]["year"].max(), longer["indices"]["year"].max()) == (2020, 2019)
    assert found[-2].settings == after | {"natural_mortality": 0.3}
    listed = revisions(old, new)
    assert listed[["table", "year", "column"]].to_numpy().tolist() == [["catch", 2010, "catch"]]
    assert listed["old"].item() == approx(1.2 * listed["new"].item())


def test_a_year_more_of_numbers_at_age_revises_nothing(tmp_path):
    simulated = state_space.simulated()
    last_year = simulated.tables["catch"]["year"].max()
    shorter = {
        name: table[table["year"] < last_year] if "year" in table else table
        for name, table in simulated.tables.items()
    }
    paths = (
        state_space.write(tmp_path / "old", simulated, shorter),
        state_space.write(tmp_path, simulated),
    )
    plans = list(map(plan_of, paths))
    old, new = (plan.dataset(plan.base) for plan in plans)
    assert revisions(old, new).empty
    found = steps(old, plans[0].base.fitting.as_tree(), new, plans[1].base.fitting.as_tree())
    labels = [f"Catch to {last_year}", "New spring index", "New autumn index"]
    assert [step.label for step in found[1:]] == labels
    for step in found:
        tables = assembled(old, new, step.sources).tables
        surveyed = tables["indices_at_age"].groupby("index")["year"].max()
        ends = {"fishery": tables["catch"]["year"].max(), **surveyed}
        assert tables["extents"].set_index("fleet")["last_year"].to_dict() == ends


def test_the_previous_stock_must_be_there(tmp_path):
    old, new = two_years(tmp_path)
    old.unlink()
    with pytest.raises(catchbook.InputError, match=r"previous.*catch-at-age stock in this folder"):
        catchbook.check(new)


@pytest.mark.slow
def test_a_changed_setting_is_bridged_in_the_document(tmp_path):
    checkout(tmp_path, stocks=("old",))
    stock(tmp_path, "new", previous="old", natural_mortality=0.3)
    snakemake(tmp_path, "new")
    table = pd.read_csv(tmp_path / "results/new/bridge/steps.csv")
    assert table["label"].iloc[-1] == "Setting natural_mortality"
    assert table["value"].iloc[-1] == approx(catchbook.load(tmp_path, "new").status)
    assert table["value"].is_unique
    assert "Changes since the previous" in (tmp_path / "reports/new/report.html").read_text("utf-8")


@pytest.mark.long(in_ci="test_a_changed_setting_is_bridged_in_the_document")
def test_the_ends_of_the_bridge_are_the_two_base_fits(tmp_path):
    two_years(checkout(tmp_path, stocks=()) / "config/stocks")
    snakemake(tmp_path, "new", "results/old/runs/base/summary.json")
    table = pd.read_csv(tmp_path / "results/new/bridge/steps.csv")
    assert table["converged"].tolist() == [True] * 8
    for name, run in zip(("old", "new"), table["run"].iloc[[0, -1]], strict=True):
        own = tmp_path / f"results/{name}/runs/base/series.csv"
        assert (
            own.read_bytes()
            == (tmp_path / f"results/new/bridge/runs/{run}/series.csv").read_bytes()
        )
    assert "Changes since the previous" in (tmp_path / "reports/new/report.html").read_text("utf-8")
    assert not jobs(snakemake(tmp_path, "--dry-run", "new"))
