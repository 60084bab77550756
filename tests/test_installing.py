"""The files that set Catchbook up elsewhere: conda, make and GitHub."""

import re
import runpy
import shlex
import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement
from packaging.version import Version
from support.stocks import ROOT

from catchbook.pipeline.session import needs_quoting
from catchbook.settings.yaml_file import YamlFile


def test_the_conda_environment_stands_alone_with_the_same_pins():
    pins = re.findall(r"^\w\S+", (ROOT / "envs/requirements.txt").read_text(), re.MULTILINE)
    assert YamlFile.read(ROOT / "envs/environment.yaml").tree["dependencies"][-1] == {"pip": pins}


@pytest.mark.parametrize(
    ("python", "system", "machine", "message"),
    [
        ((3, 14), "Linux", "x86_64", "3.11 to 3.13, and this is 3.14"),
        ((3, 10), "Linux", "x86_64", "this is 3.10"),
        ((3, 12), "Darwin", "x86_64", "Intel Macs"),
        ((3, 13), "Darwin", "arm64", None),
    ],
)
def test_make_says_where_there_are_no_wheels(python, system, machine, message):
    found = runpy.run_path(str(ROOT / "envs/supported.py"))["obstacle"](python, system, machine)
    assert message in found if message else found is None


def test_interpreter_paths_that_a_shell_would_split():
    assert needs_quoting(r"C:\Users\Ana María\.venv\Scripts\python.exe", "nt")
    assert not needs_quoting(r"C:\PROGRA~1\venv\Scripts\python.exe", "nt")
    assert needs_quoting("/home/a b/python", "posix")


def test_github_indexes_every_stock_that_it_builds():
    steps = YamlFile.read(ROOT / ".github/workflows/documents.yml").tree["jobs"]["build"]["steps"]
    words = shlex.split(next(step["run"] for step in steps if "snakemake" in step.get("run", "")))
    built = words[1 : words.index("all")]
    assert f"stocks=[{','.join(built)}]" in words
    assert all((ROOT / f"config/stocks/{name}.yaml").is_file() for name in built)


def test_github_retrieves_every_published_file_before_it_tests():
    steps = YamlFile.read(ROOT / ".github/workflows/documents.yml").tree["jobs"]["build"]["steps"]
    commands = [step.get("run") for step in steps]
    assert commands.index("make data") < commands.index("make check test")


def test_snakemake_is_capped_at_the_release_that_its_private_parts_are_tested_with():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (admitted,) = [each.specifier for each in map(Requirement, needs) if each.name == "snakemake"]
    tested = Version(version("snakemake"))
    assert tested in admitted
    assert f"{tested.major}.{tested.minor + 1}" not in admitted
