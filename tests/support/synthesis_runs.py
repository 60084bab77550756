"""Real Stock Synthesis runs, most of which only a mirror of the field data holds."""

import shutil

import pandas as pd
import pytest

import catchbook
from catchbook.settings.yaml_file import YamlFile
from support.stocks import field

RESULTS = ("*.sso", "*.par", "ss_summary*")


def folder_of(published, stock):
    folder = field(published, "ss3/petrale-sole-2023").parent / stock
    if not any(folder.glob("*.par")) and not any(folder.glob("reference.csv")):
        pytest.skip(f"needs the whole run of {stock}, in a mirror")
    return folder


def copy_of(folder, scratch, without=RESULTS):
    ignored = shutil.ignore_patterns(*without)
    copy = shutil.copytree(folder, scratch / "stock", ignore=ignored, copy_function=shutil.copyfile)
    copy.chmod(0o755)
    return copy


def with_lines(path, changes):
    """Each line, by its number, becomes the text given."""
    lines = path.read_text(encoding="latin-1").splitlines()
    for number, text in changes.items():
        lines[number - 1] = text.replace("{}", lines[number - 1])
    path.write_text("\n".join(lines) + "\n", encoding="latin-1")


class Imported:
    def __init__(self, source, scratch, model=None):
        stock = catchbook.import_stock(source, scratch / "project", model)
        self.path = stock.path
        self.agreement = stock.agreement
        self.settings = YamlFile.read(stock.path).tree
        self.left_out = "\n".join(stock.left_out)
        self.approximated = "\n".join(stock.approximated)

    @property
    def official(self):
        reference = self.settings["references"]["Stock Synthesis"]
        return pd.read_csv(self.path.parent / reference["file"]).set_index("year")
