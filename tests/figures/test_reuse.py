"""A figure is drawn again exactly when something that it shows has changed."""

from dataclasses import dataclass

import pytest

from catchbook.figures.reuse import Gallery
from catchbook.results.stock import StockResults


@dataclass
class Picture:
    text: str

    def save(self, folder, name, simulated):
        (folder / f"{name}.png").write_text(f"{self.text} {simulated}")
        return {"caption": self.text}


@pytest.fixture
def show(tmp_path, capsys):
    for name in ("shown", "other"):
        (tmp_path / f"{name}.csv").write_text("x\n1\n")

    def show(make, code="one", simulated=False, labels=()):
        results = StockResults(tmp_path, {"simulated": simulated}, dict(labels), [])
        (tmp_path / "f.png").unlink(missing_ok=True)
        Gallery(results, code, tmp_path / "store").show(make, tmp_path, "f")
        return (tmp_path / "f.png").read_text(), "drawn" in capsys.readouterr().out

    return show


def of_a_table(results):
    return Picture(str(results.table("shown")["x"].sum()))


def test_only_what_a_figure_reads_has_it_drawn_again(show, tmp_path):
    assert show(of_a_table) == ("1 False", True)
    (tmp_path / "other.csv").write_text("x\n2\n")
    assert show(of_a_table, labels={"new": "A run"}) == ("1 False", False)
    (tmp_path / "shown.csv").write_text("x\n3\n")
    assert show(of_a_table) == ("3 False", True)


def test_the_order_in_which_a_set_is_stored_is_no_change(show):
    def of_a_set(results):
        return Picture(str(sum(results.labels["ages"])))

    assert list({0, 8}) != list({8, 0})
    assert show(of_a_set, labels={"ages": {0, 8}}) == ("8 False", True)
    assert show(of_a_set, labels={"ages": {8, 0}}) == ("8 False", False)
    assert show(of_a_set, labels={"ages": {9, 0}}) == ("9 False", True)


def test_new_code_a_new_label_or_a_damaged_image_has_it_drawn_again(show, tmp_path):
    show(of_a_table)
    assert show(of_a_table, code="two") == ("1 False", True)
    assert show(of_a_table, code="two", simulated=True) == ("1 True", True)
    memo = tmp_path / "store/f.json"
    memo.write_text(memo.read_text().replace('"image": "', '"image": "AAAA'))
    assert show(of_a_table, code="two", simulated=True) == ("1 True", True)


@pytest.mark.parametrize(
    "read",
    [
        lambda results: (results.folder / "shown.csv").read_text().split()[1],
        lambda results: str(results.table(name="shown")["x"].sum()),
    ],
)
def test_a_figure_whose_reading_cannot_be_followed_is_always_drawn(show, tmp_path, read):
    show(lambda results: Picture(read(results)))
    (tmp_path / "shown.csv").write_text("x\n3\n")
    assert show(lambda results: Picture(read(results))) == ("3 False", True)
