import pytest

from catchbook.documents.overview import Standing, write_overview

RELEASED = {
    "name": "Cod",
    "species": None,
    "model": "length-sra",
    "simulated": True,
    "converged": True,
    "last_year": 2020,
    "status_quantity": "depletion",
    "status": 0.25,
    "warnings": ["One."],
}
STATUS = RELEASED | {
    "lower": 0.12,
    "upper": 0.5,
    "interval_level": 0.9,
    "target": 0.4,
    "limit": 0.1,
    "trajectory": [[2019, 1.0, None, 3.0], [2020, 0.25, 0.12, 0.5]],
}


def test_the_headline_gives_status_interval_and_the_label_of_simulated_data():
    assert str(Standing(STATUS)) == (
        "Cod (simulated data): 25% of unfished spawning biomass in 2020 "
        "(90% interval 12% to 50%). Read its 1 warning."
    )


def test_the_plot_puts_status_between_the_limit_and_the_target():
    plot = Standing(STATUS).plot
    last = float(plot["line"].rpartition(",")[2])
    assert (plot["limit"] - last) / (plot["limit"] - plot["target"]) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("fault", "words"),
    [({"converged": False}, "did not converge"), ({"advice": None}, "gives no advice")],
)
def test_a_failed_fit_shows_no_status_and_an_earlier_release_no_interval(tmp_path, fault, words):
    failed = STATUS | fault | {"status": 0.77}
    write_overview(tmp_path / "index.html", {"a": failed, "b": RELEASED}, {}, ["html"])
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "77%" not in page + str(Standing(failed))
    assert f"The fit {words}." in page
    assert f"the fit {words}." in str(Standing(failed))
    assert "<strong>25%</strong>" in page
    assert "<svg" not in page
    assert "90% interval" not in page
