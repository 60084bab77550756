"""Settings in the wrong unit, settings without effect, and whatever else would stop a build."""

import pytest
from support.aged_stocks import WEIGHT, aged_stock
from support.stocks import DESIGN, ROOT, SIMULATED, fleet, write_files, write_stock

import catchbook
from catchbook import InputError
from catchbook.settings.yaml_file import YamlFile

CURVE = ROOT / "tests/cases/lower-upper-columns"


def curve_stock(folder, **overrides):
    (folder / "lengths.csv").write_bytes((CURVE / "lengths.csv").read_bytes())
    return write_stock(folder / "stock.yaml", YamlFile.read(CURVE / "stock.yaml").tree, **overrides)


def at_length(half, most):
    return {"age50": None, "age95": None, "length50": half, "length95": most}


def component(**settings):
    return {
        "components": {"dome": {"shape": "normal", **settings}},
        "gears": {"fishery": {"selectivity": "dome"}},
    }


RELATION = {"length_weight": {"a": 1e-5, "b": 3}}
REFUSED = [
    (write_files, {"maturity": at_length(350, 420)}, "maturity.length50"),
    (write_files, {"maturity": at_length(3.5, 4.2)}, "maturity.length50"),
    (write_files, {"maturity": at_length(35, 420)}, "maturity.length95"),
    (write_files, {"maturity": {"age50": 30, "age95": 48}}, "maturity.age50"),
    (write_files, {"bins": {"end": 720}}, "bins"),
    (write_files, {"sensitivity": {"a": {"growth": {"linf": 680}}}}, "sensitivity.a.growth.linf"),
    (aged_stock, {"maturity": at_length(350, 420), **RELATION}, "maturity.length50"),
    (aged_stock, {"maturity": {"age50": 30, "age95": 48}}, "maturity.age50"),
    (curve_stock, {"maturity": {"length50": 3.5}}, "maturity.length50"),
    (curve_stock, {"maturity": {"length95": 420}}, "maturity.length95"),
    (curve_stock, {"mortality": {"reference_length": 400}}, "mortality.reference_length"),
    (curve_stock, component(location=350), "components.dome.location"),
    (curve_stock, component(sd=300), "components.dome.sd"),
]


@pytest.mark.parametrize(("stock", "overrides", "setting"), REFUSED)
def test_a_slip_of_units_is_refused(tmp_path, stock, overrides, setting):
    with pytest.raises(InputError, match=rf"line \d+, setting {setting}: "):
        catchbook.check(stock(tmp_path, **overrides))


WARNED = [
    (write_files, {"indices": {"survey": {"vulnerability": at_length(2, 3)}}}, "length50 is 2 cm"),
    (write_files, {"maturity": None, "spawning_output": [2000] * 8}, "By the spawning output"),
    (write_files, {"projections": {"catches": [0, 5e7]}}, "projections.catches reaches"),
    (aged_stock, {"weight_at_age": (1000 * WEIGHT).tolist()}, "unlike any fish"),
    (curve_stock, {"length_weight": {"a": 0.01}}, "unlike any fish"),
    (write_files, {"fit": {"selectivity_variance": 2}}, "fit.selectivity_variance has no effect"),
    (write_files, {"indices": {"survey": {"cv_multiplier": 2}}}, "cv_multiplier has no effect"),
    (write_files, {"catch": fleet(unsampled_years="mean")}, "unsampled_years has no effect"),
    (write_files, {"catch": fleet(sheet="Catch")}, "sheet has no effect"),
    (write_files, {"catch": fleet(closed_years=[1990])}, "closed_years has no effect"),
    (write_files, {"catch": fleet(columns={"cv": None})}, "columns.cv has no effect"),
    (write_files, {"sensitivity": {"a": {"natural_mortality": 0.35}}}, "run a has no effect"),
    (write_files, {"text": {"sources": {"grwoth": "A"}}}, "grwoth has no effect"),
    (aged_stock, {"fishery": {"selectivity": {"knots": 3}}}, "knots has no effect"),
    (aged_stock, {"indices": {"survey": {"skip_years": [1990]}}}, "no effect in 1990"),
    (curve_stock, {"retrospective": {"peels": 3}}, "retrospective has no effect"),
    (curve_stock, {"projections": {"years": 5}}, "projections has no effect"),
    (curve_stock, {"components": {"a": {"shape": "normal"}}}, "components.a has no effect"),
]


@pytest.mark.parametrize(("stock", "overrides", "warning"), WARNED)
def test_one_warning(tmp_path, stock, overrides, warning):
    warnings = catchbook.check(stock(tmp_path, **overrides)).warnings
    assert [warning in each for each in warnings] == [True]


def test_a_setting_that_one_run_uses_is_not_idle(tmp_path):
    runs = {"draft": {"fit": {"estimator": "draft-2017"}}}
    stock = write_files(tmp_path, fit={"selectivity_variance": 2}, sensitivity=runs)
    assert catchbook.check(stock).warnings == []


def test_no_stock_that_is_shipped_has_an_idle_or_doubtful_setting(published, tmp_path):
    models = ("length-sra", "catch-curve", "catch-at-age")
    examples = [catchbook.init(tmp_path / model, model) for model in models]
    for path in [*examples, *ROOT.glob("config/stocks/*.yaml")]:
        warnings = catchbook.check(path).warnings
        assert [each for each in warnings if "setting" in each or "unit" in each] == []


def test_a_source_must_build_and_share_some_years(tmp_path):
    borrowing = {"selectivity": {"shape": "length-sra", "stock": "source"}}
    stock = aged_stock(tmp_path, fishery=borrowing)
    with pytest.raises(InputError, match=r"selectivity.stock: source should be"):
        catchbook.check(stock)
    write_stock(tmp_path / "source.yaml", SIMULATED, natural_mortality=-1)
    with pytest.raises(InputError, match=r"source.yaml.*natural_mortality"):
        catchbook.check(stock)
    write_stock(tmp_path / "source.yaml", SIMULATED, simulation={**DESIGN, "first_year": 1950})
    with pytest.raises(InputError, match="source covers 1950 to 1963, none of this stock's years"):
        catchbook.check(stock)
    write_stock(tmp_path / "source.yaml", SIMULATED)
    assert catchbook.check(stock).warnings == []


def test_prose_and_templates_that_would_stop_the_document(tmp_path):
    stock = catchbook.init(tmp_path)
    stock.with_name("example-background.md").write_text("[@wor2018; @nobody] and @fig-status")
    (tmp_path / "reports/templates").mkdir(parents=True)
    (tmp_path / "reports/templates/report.qmd").write_text("\n{% if %}")
    with pytest.raises(InputError) as caught:
        catchbook.check(stock)
    places = [each.place for each in caught.value.problems]
    assert places == ["reference @nobody", "line 2"]


def test_a_bibliography_that_cannot_be_read(tmp_path):
    (tmp_path / "own.bib").write_text("@article{a, title = {open")
    with pytest.raises(InputError, match=r"own.bib: this is not valid BibTeX"):
        catchbook.check(write_files(tmp_path, text={"bibliography": "own.bib"}))
