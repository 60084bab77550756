"""The shape of the package. `make check` holds its layers."""

import re
import tomllib

import pytest
from support.stocks import ROOT

from catchbook import models
from catchbook.pipeline.digests import imported_by
from catchbook.settings.bundle import PACKAGE

OWN = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
OWN = OWN["catchbook.models"]


def modules(folder):
    files = (PACKAGE / folder).rglob("*.py")
    return [".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts) for file in files]


@pytest.mark.parametrize("package", ["data", "results", "figures", "documents", "settings"])
def test_imports_no_jax(package):
    assert "jax" not in imported_by(*modules(package))


def test_the_entry_points_are_the_model_folders():
    assert {name: models.find(name).package for name in OWN} == OWN
    assert len(OWN) == len(list(PACKAGE.glob("models/*/definition.py")))


@pytest.mark.parametrize("model", OWN)
def test_every_model_has_the_same_inner_shape(model):
    folders = {path.name for path in models.find(model).folder.iterdir() if path.is_dir()}
    shape = {"settings", "data", "equations", "fitting", "report", "study", "example"}
    assert folders - {"originals", "__pycache__"} == shape


def test_only_the_registry_spells_a_models_name():
    shared = [path for path in PACKAGE.rglob("*.py") if PACKAGE / "models" not in path.parents]
    shared += [*ROOT.glob("workflow/rules/*"), *ROOT.glob("reports/templates/**/*.*")]
    names = re.compile("|".join(f"[\"']{name}[\"'/]" for name in OWN))
    assert [path.name for path in shared if names.search(path.read_text(encoding="utf-8"))] == []


def test_no_folder_is_a_heap():
    for folder in [PACKAGE, *(path.parent for path in PACKAGE.rglob("__init__.py"))]:
        loose = [path for path in folder.glob("*.py") if not path.name.startswith("__")]
        assert len(loose) <= (6 if folder == PACKAGE else 20), folder


def test_only_one_module_reaches_into_snakemake():
    files = [*PACKAGE.rglob("*.py"), *ROOT.glob("workflow/rules/*")]
    reaching = re.compile(
        r"workflow\.(?!basedir\b|md\b)\w|^\s*(from|import) snakemake\b", re.MULTILINE
    )
    found = [path.name for path in files if reaching.search(path.read_text(encoding="utf-8"))]
    assert found == ["snakemake_internals.py"]


def test_every_long_test_has_a_small_counterpart_in_ci(collected):
    """That is another case of the same test, or the test that its mark names."""
    marks = {item: item.get_closest_marker("long") for item in collected}
    in_ci = {item.originalname for item, mark in marks.items() if not mark}
    wanted = {mark.kwargs.get("in_ci", item.originalname) for item, mark in marks.items() if mark}
    assert wanted - in_ci == set()
