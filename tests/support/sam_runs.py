"""Real stocks with SAM's own results, which only a mirror of the field data holds."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest

import catchbook
from catchbook.settings.yaml_file import YamlFile
from support.stocks import field, fitted_of, write_stock


def folder_of(published, stock):
    folder = field(published, "lowestoft/north-sea-cod-2017").parent / stock
    if not (folder / "reference-sam.json").is_file():
        pytest.skip(f"needs SAM's results for {stock}, in a mirror")
    return folder


def reference(folder):
    return json.loads((folder / "reference-sam.json").read_text(encoding="utf-8"))


def configured(text, changes):
    """A configuration with these keys in place of its own."""
    for key, values in changes.items():
        rows = values if isinstance(values[0], list) else [values]
        lines = (" ".join(json.dumps(value) for value in row).replace("null", "NA") for row in rows)
        text = re.sub(rf"\${key}\b[^$]*", "", text) + f"\n${key}\n" + "\n".join(lines) + "\n"
    return text


def imported(folder, scratch, changes=None):
    """The stock file of a copy."""
    copy = shutil.copytree(folder, scratch / folder.name, copy_function=shutil.copyfile)
    copy.chmod(0o755)
    (configuration,) = copy.glob("*.cfg")
    text = configuration.read_text(encoding="utf-8")
    configuration.write_text(configured(text, changes or {}), encoding="utf-8")
    return catchbook.import_stock(copy, scratch / "project").path


def fitted(path, **overrides):
    if overrides:
        path = write_stock(path.with_name("changed.yaml"), YamlFile.read(path).tree, **overrides)
    return fitted_of(path)[0]


def weights_beside(path, fleet, weights):
    """The override that gives a fleet these weights, by the rows and ages of its own table."""
    tree = YamlFile.read(path).tree
    source = tree["fishery"]["numbers"] if fleet == "fishery" else tree["indices"][fleet]
    table = pd.read_csv(path.parent / source["file"]).rename(columns={"index": "weight"})
    columns = table.columns.drop(["year", "age"], errors="ignore")
    table[columns] = np.broadcast_to(weights, table[columns].shape)
    name = f"weights-{len(list(path.parent.glob('weights-*')))}.csv"
    table.to_csv(path.with_name(name), index=False)
    return {"weights": {"file": name}}
