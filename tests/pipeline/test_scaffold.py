"""A project is ready to be a repository, and refreshing it loses no edit."""

import re
import subprocess
import sys
import zipfile
from importlib.metadata import version

import pytest
from support.stocks import ROOT

import catchbook
from catchbook.pipeline.repository import scaffold
from catchbook.pipeline.repository.pins import pinned_requirements
from catchbook.pipeline.repository.wheels import Package

PINS, WORKFLOW = "envs/requirements.txt", ".github/workflows/documents.yml"
WHEEL = f"envs/catchbook-{version('catchbook')}-py3-none-any.whl"


@pytest.fixture
def project(tmp_path):
    catchbook.init(tmp_path)
    return tmp_path


def upgrade(monkeypatch):
    """As if a later Catchbook were installed, which words every file differently."""
    contents = scaffold._contents

    def later(folder):
        return {n.replace("-py3", ".post1-py3"): c + b"\n" for n, c in contents(folder).items()}

    monkeypatch.setattr(scaffold, "_contents", later)


def test_every_package_that_a_build_needs_is_pinned_as_installed(project):
    pins = dict(re.findall(r"(?m)^([\w.-]+)==([^;\s]+)", (project / PINS).read_text()))
    needed = re.findall(r"(?m)^([\w.-]+)==", (ROOT / PINS).read_text())
    assert pins == {name.replace(".", "-"): version(name) for name in needed}
    assert f"\n./{WHEEL}\n" in (project / PINS).read_text()
    assert str(ROOT) not in (project / PINS).read_text()


def test_a_package_for_this_system_alone_is_pinned_for_this_system_alone():
    needs = [f"xlrd; sys_platform == '{sys.platform}'", "psutil; sys_platform == 'another'"]
    pins = pinned_requirements([Package("mine", "1", needs, [], {})])
    assert pins == [f'xlrd=={version("xlrd")}; sys_platform == "{sys.platform}"']


def test_the_copy_of_catchbook_is_the_code_that_is_running(project):
    with zipfile.ZipFile(project / WHEEL) as wheel:
        assert wheel.read("catchbook/api.py") == (ROOT / "src/catchbook/api.py").read_bytes()
        assert wheel.read("catchbook/bundled/Snakefile") == (ROOT / "Snakefile").read_bytes()
        assert not [name for name in wheel.namelist() if name.endswith(".pyc")]


def test_git_takes_the_inputs_and_the_software_but_no_results(project):
    for name in ("results/a.csv", "reports/a/report.html", "reports/templates/a.qmd", ".venv/a"):
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).touch()
    subprocess.run(["git", "init", "--quiet"], cwd=project, check=True)
    listing = ["git", "ls-files", "--others", "--exclude-standard"]
    taken = set(subprocess.check_output(listing, cwd=project, text=True).split())
    assert {"README.md", PINS, WHEEL, WORKFLOW, "workflow/profiles/slurm/profile.yaml"} <= taken
    assert [name for name in taken if name.startswith(("re", ".venv"))] == [
        "reports/templates/a.qmd"
    ]


def test_refreshing_an_unchanged_project_writes_nothing(project):
    readme = project / "README.md"
    readme.write_bytes(readme.read_bytes().replace(b"\n", b"\r\n"))
    outcome = catchbook.scaffold(project)
    assert (outcome.written, outcome.left_alone, outcome.removed) == ([], [], [])


def test_an_upgrade_renews_what_was_not_edited(project, monkeypatch):
    (project / WORKFLOW).write_text("mine")
    (project / ".gitattributes").unlink()
    upgrade(monkeypatch)
    for _ in range(2):
        outcome = catchbook.scaffold(project)
        assert outcome.left_alone == [WORKFLOW]
        assert {"README.md", PINS, ".gitattributes"} <= {*outcome.written, *outcome.unchanged}
    assert (project / WORKFLOW).read_text() == "mine"
    assert (project / "README.md").read_text("utf-8").endswith("\n\n")
    assert [".post1" in path.name for path in project.glob("envs/*.whl")] == [True]


def test_edited_pins_keep_their_wheel(project, monkeypatch):
    with (project / PINS).open("a") as pins:
        pins.write("rich-click==1\n")
    upgrade(monkeypatch)
    assert catchbook.scaffold(project).left_alone == [WHEEL, PINS]
    assert list(project.glob("envs/*.whl")) == [project / WHEEL]


def test_an_earlier_releases_project_gains_the_files_and_keeps_its_own(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("seed: 1\n")
    (tmp_path / "README.md").write_text("Ours")
    released = "/.snakemake/\n/results/\n/data/raw/\n/reports/*\n!/reports/templates/\n"
    (tmp_path / ".gitignore").write_text(released)
    outcome = catchbook.scaffold(tmp_path)
    assert outcome.left_alone == ["README.md"]
    assert {".gitignore", WORKFLOW, PINS} <= set(outcome.written)
    assert (tmp_path / "README.md").read_text() == "Ours"


def test_init_spares_a_readme_that_is_there(tmp_path):
    (tmp_path / "README.md").write_text("Ours")
    catchbook.init(tmp_path)
    assert (tmp_path / "README.md").read_text() == "Ours"
