"""What the first page says of real stocks, and of how far its intervals can be trusted."""

import html
import json
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.length_sra import assess, simulated
from support.stocks import ROOT, field, write_stock
from support.workflow import QUICK, checkout, snakemake, stock

import catchbook
from catchbook.analyses.review import ranking
from catchbook.analyses.review.coverage import why_not_measured
from catchbook.inference.batch import derived_at
from catchbook.settings.yaml_file import YamlFile

RECORD = {"is_current": True, "ranges": {"sigma_r": [0.4, 0.9], "years": [30, 30]}}


def first_page(project, name):
    page = (project / "reports" / name / "report.html").read_text(encoding="utf-8")
    page = page[page.index("<main") : page.index('id="sec-data"')]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page)).split())


@pytest.mark.parametrize(
    ("own", "reason"),
    [
        ({"sigma_r": 0.9, "years": 44}, ""),
        ({"sigma_r": 1.4, "years": 30}, "its σR is 1.4, and the simulated stocks' was 0.4 to 0.9"),
        (
            {"sigma_r": 0.5, "years": 14},
            "its number of years is 14, and the simulated stocks' was 30",
        ),
        ({"years": 30}, "its σR is not a single number, as in the simulated stocks"),
    ],
)
def test_coverage_holds_only_within_the_simulated_ranges(own, reason):
    assert why_not_measured(RECORD, own) == reason


def test_an_unfished_unobserved_start_is_at_the_level_that_the_page_gives():
    model = assess(*simulated({"recruitment": {"sigma": 1.4}})[:2])
    start = derived_at(model.problem, model.problem.space.column("start"))["depletion"][0]
    assert start == approx(np.exp(-(1.4**2) / 2))


def record_as_current(project):
    """The claim's own figures are not under test, and may be due for measuring again."""
    code = (
        "import sys; sys.path.insert(0, 'src'); from catchbook import models;"
        "from catchbook.pipeline.coverage_record import estimator_digest;"
        "print(estimator_digest(models.find('length-sra')))"
    )
    digest = subprocess.check_output([sys.executable, "-c", code], cwd=project, text=True).strip()
    path = project / "src/catchbook/models/length_sra/coverage.json"
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | {"code": digest}))


@pytest.mark.slow
def test_a_passed_stock_has_its_options_and_a_claim_that_an_edited_equation_ends(tmp_path):
    record_as_current(checkout(tmp_path, ()))
    history = {"exploitation": np.repeat([0.1, 0.2, 0.3, 0.4, 0.3, 0.2], 5).tolist()}
    stock(tmp_path, "a", simulation=history, ensemble={"members": 12}, projections={"years": 2})
    assert "Verdict: fit for catch advice." in snakemake(tmp_path, full=False)
    page = first_page(tmp_path, "a")
    assert "Catch in 2032" in page
    assert re.search(r"The catch is assumed to be [\d,.]+ (thousand )?t in 2031", page)
    assert "held the true depletion" in page and "illustration" not in page

    equations = tmp_path / "src/catchbook/population/stock_recruit.py"
    equations.write_text(equations.read_text("utf-8") + "\nEDITED = 1\n", "utf-8")
    snakemake(tmp_path)
    page = first_page(tmp_path, "a")
    assert "not measured for this stock: the model’s code has changed" in page
    assert "held the true" not in page


@pytest.fixture(scope="module")
def own_stocks(published, tmp_path_factory):
    project = checkout(tmp_path_factory.mktemp("own"), ())
    record_as_current(project)
    shutil.copy(ROOT / "data/published.yaml", project / "data")
    for key in published.manifest.tree:
        if key.startswith(("hake/", "jack-mackerel/")):
            (project / "mirror" / key).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(published.source(f"published:{key}", ROOT).path, project / "mirror" / key)
    changes = {
        "hake": {"second_opinion": None, "ensemble": {"members": 12}, "projections": True},
        "jack-mackerel": {"retrospective": {"peels": 5}},
    }
    for name, own in changes.items():
        tree = YamlFile.read(ROOT / f"config/stocks/{name}.yaml").tree
        tree |= QUICK | {"text": {}, "stand_in": None, "sensitivity": {}} | own
        write_stock(project / f"config/stocks/{name}.yaml", tree)
    snakemake(project)
    return project


@pytest.mark.slow
def test_hakes_first_page(own_stocks):
    page = first_page(own_stocks, "hake")
    series = catchbook.load(own_stocks, "hake").series.pivot_table("value", "year", "quantity")
    share = series["catch_shortfall"].loc[2009:].sum() / series["catch"].loc[2009:].sum()
    assert f"Verdict: trends only. The fit cannot supply {share:.0%} of the catch" in page
    assert "Catch in" not in page
    assert "not measured for this stock: its σR is 1.4" in page
    assert re.search(r"starts at (39|4\d)% of unfished before any catch", page)
    assert f"barely see at {np.exp(-(1.4**2) / 2):.0%} of the mean" in page


@pytest.mark.slow
def test_jack_mackerels_second_opinion_comes_with_its_failures(own_stocks):
    def spawning(run):
        return catchbook.load(own_stocks, "jack-mackerel", run).yearly("spawning_biomass")["value"]

    whole = spawning("second-opinion")
    peels = [spawning(f"second-opinion-peel-{n}") for n in range(1, 6)]
    rho = np.mean([peel.iloc[-1] / whole[peel.index[-1]] - 1 for peel in peels])
    page = first_page(own_stocks, "jack-mackerel")
    assert rho > 0.2
    assert f"but it fails its own checks: Mohn’s rho is {rho:.2f}" in page


@pytest.mark.parametrize(
    ("recruits", "depletion", "count"), [(9, 0.5, 0), (11, 0.5, 1), (11, 2, 2)]
)
def test_a_forecast_beyond_the_record_is_warned_of(recruits, depletion, count):
    options = {
        "year": 2022,
        "catch": [0, 5],
        "recruitment": [99, recruits],
        "depletion": [9, depletion],
    }
    recruitment = pd.DataFrame({"value": [50, *range(1, 11)]})
    results = SimpleNamespace(
        decision_table=pd.DataFrame(options),
        base=SimpleNamespace(yearly=lambda _: recruitment, summary={"last_year": 2020}),
        analysis=lambda _: {"recruitment": {}},
        table=lambda _: pd.DataFrame({"quantity": "depletion", "median": [0.5, 0.2]}),
    )
    expected = ["as early as 2022", "4.0 times the largest on record"][:count]
    for warning, phrase in zip(ranking._of_forecast(results), expected, strict=True):
        assert phrase in warning


@pytest.mark.long(in_ci="test_a_forecast_beyond_the_record_is_warned_of")
def test_cods_forecast_on_the_curve_is_warned_of(published, tmp_path):
    path = catchbook.import_stock(
        field(published, "lowestoft/north-sea-cod-2017"), tmp_path, "catch-at-age"
    ).path
    tree = YamlFile.read(path).tree | QUICK | {"projections": True, "status": {}}
    del tree["cross_check"]
    write_stock(path, tree)
    status = tmp_path / "results" / path.stem / "status.json"
    assert (
        catchbook.build(tmp_path, "--quiet", "rules", "--", str(status.relative_to(tmp_path))) == 0
    )
    warnings = " ".join(json.loads(status.read_text("utf-8"))["warnings"])
    assert "Forecast recruitment exceeds the best of the last 10 years" in warnings
    assert "times the largest on record" in warnings
