"""A stand-in for GitHub's runner. It runs a workflow's `run:` steps as its YAML has them.

Each action that our workflows use is imitated. Any other action, or an expression of another form,
is an error, so that no step is passed over.
"""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

WORKFLOW = ".github/workflows/documents.yml"
_SHELLS = {None: ["bash", "-e"], "bash": ["bash", "--noprofile", "--norc", "-eo", "pipefail"]}
_NOT_ON_A_RUNNER = ("CATCHBOOK_", "PYTHONPATH", "VIRTUAL_ENV", "MAKE")


@dataclass
class Runner:
    repository: Path
    home: Path
    """A new folder for this one run."""
    cache: Path
    """Outlasts the run, as GitHub's cache does."""
    event: str = "push"
    variables: dict[str, str] = field(default_factory=dict)
    """The workflow's own."""

    @property
    def workspace(self) -> Path:
        return self.home / "workspace"

    @property
    def summary(self) -> Path:
        return self.home / "summary.md"

    @property
    def temporary(self) -> Path:
        return self.home / "temporary"

    @property
    def site(self) -> Path:
        return self.home / "site"

    def run(self, job: str = "build") -> None:
        workflow = YAML(typ="safe").load(self.repository / WORKFLOW)
        self.variables = workflow.get("env", {})
        self.temporary.mkdir(parents=True)
        for step in workflow["jobs"][job]["steps"]:
            if not self._holds(step.get("if", "")):
                continue
            print(f"--- {step.get('name') or step.get('uses') or step['run']}", flush=True)
            if "run" in step:
                self._run_script(step)
            else:
                given = {key: self._expand(str(each)) for key, each in step.get("with", {}).items()}
                self._imitate(step["uses"].partition("@")[0], given)

    def _run_script(self, step: dict[str, Any]) -> None:
        """`continue-on-error` is not heeded: here every step must pass."""
        script = self.home / "step.sh"
        script.write_text(self._expand(step["run"]), encoding="utf-8")
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(_NOT_ON_A_RUNNER)}
        environment = {
            **inherited,
            "PATH": os.pathsep.join([str(Path(sys.base_prefix, "bin")), os.environ["PATH"]]),
            "XDG_CACHE_HOME": str(self.home / "user-cache"),
            "CI": "true",
            "GITHUB_WORKSPACE": str(self.workspace),
            "GITHUB_STEP_SUMMARY": str(self.summary),
            "RUNNER_TEMP": str(self.temporary),
            **self.variables,
            **step.get("env", {}),
        }
        command = [*_SHELLS[step.get("shell")], str(script)]
        subprocess.run(command, cwd=self.workspace, env=environment, check=True)

    def _imitate(self, action: str, given: dict[str, str]) -> None:
        match action:
            case "actions/checkout":
                depth = f"--depth={given.get('fetch-depth', 1)}"
                clone = ["git", "clone", "--quiet", depth, self.repository.as_uri()]
                subprocess.run([*clone, self.workspace], check=True)
            case "actions/setup-python":
                assert given["python-version"] == "{}.{}".format(*sys.version_info), given
                assert list(self.workspace.glob(given["cache-dependency-path"])), given
            case "quarto-dev/quarto-actions/setup":
                found = subprocess.check_output(["quarto", "--version"], text=True).strip()
                assert found == given["version"], f"this needs Quarto {given['version']}"
            case "actions/cache/restore":
                _copy(given["path"].split(), self.cache, self.workspace)
            case "actions/cache/save":
                shutil.rmtree(self.cache, ignore_errors=True)
                _copy(given["path"].split(), self.workspace, self.cache)
            case "actions/upload-pages-artifact":
                shutil.copytree(self.workspace / given["path"], self.site)
            case _:
                raise NotImplementedError(action)

    def _expand(self, text: str) -> str:
        return re.sub(r"\$\{\{(.*?)\}\}", lambda match: self._value(match[1].strip()), text)

    def _holds(self, condition: str) -> bool:
        terms = [term.strip() for term in condition.strip("${} ").split("&&")]
        return all(self._is_true(term) for term in terms if term not in ("", "!cancelled()"))

    def _is_true(self, comparison: str) -> bool:
        left, operator, right = comparison.split(" ")
        is_equal = self._value(left) == self._value(right)
        return {"==": is_equal, "!=": not is_equal}[operator]

    def _value(self, name: str) -> str:
        if name.startswith("'"):
            return name.strip("'")
        known = {"github.event_name": self.event, "github.run_id": "1", "github.run_attempt": "1"}
        return (known | {f"env.{key}": value for key, value in self.variables.items()})[name]


def _copy(folders: list[str], source: Path, target: Path) -> None:
    """Every file gets a new date."""
    for folder in folders:
        for path in sorted((source / folder).rglob("*"), reverse=True):
            copy = target / path.relative_to(source)
            if path.is_dir():
                copy.mkdir(parents=True, exist_ok=True)
            else:
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)
