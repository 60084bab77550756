"""Run the GitHub workflows' steps here, in clean clones with no mirror beside them.

python .ci/rehearse.py project [CATCHBOOK]    a user's, made by that `catchbook` command
python .ci/rehearse.py upgrade                the same, and a pull request changes its software
python .ci/rehearse.py own                    ours, as last committed. It needs Quarto
"""

import re
import shutil
import subprocess
import sys
import tempfile
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

from runner import Runner

from catchbook.data.files.published import MANIFEST, PREFIX, Library
from catchbook.settings.project import read_project_settings

ROOT = Path(__file__).resolve().parents[1]
CATCHBOOK = str(Path(sys.executable).with_name("catchbook"))
FEWER_ANALYSES = """
standard_sensitivity: false
retrospective: {peels: 1}
jitter: false
profiles: false
self_test: false
posterior: false
"""
FORMATS = ("html", "pdf", "docx")


def commit(repository: Path) -> None:
    git = ["git", "-c", "user.name=Rehearsal", "-c", "user.email=rehearsal@example.invalid"]
    for arguments in (["init", "--quiet"], ["add", "--all"], ["commit", "--quiet", "-m", "Change"]):
        subprocess.run([*git, *arguments], cwd=repository, check=True)


def append(path: Path, text: str) -> None:
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def rules_run(project: Path) -> set[str]:
    """Snakemake's logs are not cached, so they are this run's alone."""
    logs = [log.read_text(encoding="utf-8") for log in project.glob(".snakemake/log/*")]
    return set(re.findall(r"^localrule (\w+):", "\n".join(logs), re.MULTILINE))


def assert_published(runner: Runner, stocks: list[str], others: tuple[str, ...] = ()) -> None:
    overview = (runner.site / "index.html").read_text(encoding="utf-8")
    assert "Out of date" not in overview
    assert {path.name for path in runner.site.glob("*/")} == {*stocks, *others}
    for document in (f"{stock}/report.{form}" for stock in stocks for form in FORMATS):
        assert document in overview
        assert (runner.site / document).stat().st_size


def first_push(scratch: Path, catchbook: str) -> Path:
    repository = scratch / "my project"
    subprocess.run([catchbook, "init", repository], check=True)
    append(repository / "config/stocks/example.yaml", FEWER_ANALYSES)
    commit(repository)
    push = Runner(repository, scratch / "año 1", scratch / "cache")
    push.run()
    assert "fit" in rules_run(push.workspace)
    assert_published(push, ["example"])
    return repository


def pull_request(scratch: Path, repository: Path) -> tuple[Runner, str]:
    commit(repository)
    runner = Runner(repository, scratch / "año 2", scratch / "cache", "pull_request")
    runner.run()
    assert_published(runner, ["example"])
    return runner, runner.summary.read_text(encoding="utf-8")


def project(scratch: Path, catchbook: str = CATCHBOOK) -> None:
    repository = first_push(scratch, catchbook)
    append(repository / "config/stocks/example-background.md", "\nAn added sentence.\n")
    runner, summary = pull_request(scratch, repository)
    presenting = {"figures", "tables", "document", "render", "index", "all"}
    for folder in (runner.temporary / "base", runner.workspace):
        assert "render" in rules_run(folder)
        assert rules_run(folder) <= presenting, rules_run(folder)
    assert "An added sentence." in (runner.site / "example/report.html").read_text("utf-8")
    assert "**Nothing moved.**" in summary
    assert "`config/stocks/example-background.md` | changed" in summary


def upgrade(scratch: Path) -> None:
    repository = first_push(scratch, CATCHBOOK)
    pins = repository / "envs/requirements.txt"
    settings = repository / "config/stocks/example.yaml"
    pins.write_text(re.sub(r"xlrd==.*", "xlrd==2.0.1", pins.read_text()))
    settings.write_text(
        re.sub(r"(?m)^natural_mortality:.*", "natural_mortality: 0.25", settings.read_text())
    )
    _, summary = pull_request(scratch, repository)
    assert "**Results moved" in summary
    assert "| `natural_mortality` |" in summary
    assert re.search(r"\| `xlrd` \| `[\d.]+` \| `2.0.1` \|", summary)


@contextmanager
def published_files_served(folder: Path) -> Iterator[str]:
    """On loopback, each under its own address's path, and inside a zip where it is there."""
    library = Library(ROOT, tuple(read_project_settings(ROOT).mirrors))
    for key, entry in library.manifest.tree.items():
        source = library.source(PREFIX + key, ROOT).path
        served = folder / unquote(urlsplit(entry["url"]).path).lstrip("/")
        served.parent.mkdir(parents=True, exist_ok=True)
        if "member" in entry:
            with zipfile.ZipFile(served, "a") as archive:
                archive.write(source, entry["member"])
        else:
            shutil.copyfile(source, served)
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def own(scratch: Path) -> None:
    repository = scratch / "catchbook"
    subprocess.run(["git", "clone", "--quiet", ROOT, repository], check=True)
    with published_files_served(scratch / "served") as address:
        manifest = (repository / MANIFEST).read_text(encoding="utf-8")
        manifest = re.sub(r"url: https?://[^/]+", f"url: {address}", manifest)
        (repository / MANIFEST).write_text(manifest, encoding="utf-8")
        commit(repository)
        runner = Runner(repository, scratch / "runner", scratch / "cache")
        runner.run()
    stocks = ["hake", "jack-mackerel", "yellowfin", "hake-age", "pollock"]
    assert_published(runner, stocks, others=("manual",))
    assert (runner.site / "manual/search.html").is_file()


if __name__ == "__main__":
    name, *arguments = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        {"project": project, "upgrade": upgrade, "own": own}[name](Path(scratch), *arguments)
    print(f"The rehearsal `{name}` passed.")
