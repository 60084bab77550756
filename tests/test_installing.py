"""The files that set Catchbook up elsewhere: conda, make and GitHub."""

import re
import runpy
import shlex

import pytest
from support import ROOT

from catchbook.pipeline.session import needs_quoting
from catchbook.settings.yaml_file import YamlFile


def test_the_conda_environment_stands_alone_with_the_same_pins():
    pins = re.findall(r"^\w\S+", (ROOT / "envs/requirements.txt").read_text(), re.MULTILINE)
    assert YamlFile.read(ROOT / "envs/environment.yaml").tree["dependencies"][-1] == {"pip": pins}


@pytest.mark.parametrize(
    ("version", "system", "machine", "message"),
    [
        ((3, 14), "Linux", "x86_64", "3.11 to 3.13, and this is 3.14"),
        ((3, 10), "Linux", "x86_64", "this is 3.10"),
        ((3, 12), "Darwin", "x86_64", "Intel Macs"),
        ((3, 13), "Darwin", "arm64", None),
    ],
)
def test_make_says_where_there_are_no_wheels(version, system, machine, message):
    found = runpy.run_path(str(ROOT / "envs/supported.py"))["obstacle"](version, system, machine)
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
