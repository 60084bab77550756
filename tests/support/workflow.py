"""Running the real workflow on small projects."""

import html
import json
import math
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from statistics import NormalDist

from pytest import approx

from catchbook.settings.stock import ANALYSES
from support.stocks import DESIGN, ROOT, SIMULATED, write_stock

QUICK = {
    "standard_sensitivity": False,
    "retrospective": {"peels": 0},
    **dict.fromkeys(ANALYSES, False),
}
QUICK_YAML = "".join(f"{key}: {json.dumps(value)}\n" for key, value in QUICK.items())


def checkout(folder, stocks=("a", "b"), formats="html", renderer="pandoc"):
    """A copy of the repository, whose code and templates a test may edit, with small stocks."""
    for part in ("src", "workflow", "profiles", "envs", "reports/templates", "data/examples"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    (folder / "config").mkdir()
    shutil.copy(ROOT / "config/stock.schema.json", folder / "config")
    (folder / "config/config.yaml").write_text(
        f"formats: [{formats}]\nrenderer: {renderer}\nmirrors: [mirror]\n"
    )
    for name in stocks:
        stock(folder, name)
    return folder


def study(folder, **overrides):
    settings = {
        "name": "Small study",
        "stock": "a",
        "replicates": 4,
        "chunk_size": 2,
        "scenarios": {"=plain": {"exploitation": DESIGN["exploitation"]}},
    }
    return write_stock(folder / "config/studies/small.yaml", settings, **overrides)


def stock(folder, file, **overrides):
    return write_stock(folder / f"config/stocks/{file}.yaml", {**SIMULATED, **QUICK}, **overrides)


def start(folder, *arguments, full=True):
    """`full` asks for Snakemake's own output, which names every job."""
    arguments = (*arguments, "-p") if full else arguments
    environment = {key: value for key, value in os.environ.items() if key != "CATCHBOOK_MIRROR"}
    return subprocess.Popen(
        [sys.executable, "-m", "snakemake", "--cores", "2", "--nocolor", *arguments],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        start_new_session=True,
    )


def snakemake(folder, *arguments, succeeds=True, full=True):
    process = start(folder, *arguments, full=full)
    output, _ = process.communicate()
    assert (process.returncode == 0) == succeeds, output
    return output


def jobs(output):
    """The jobs in Snakemake's output, as `rule stock run`."""
    blocks = re.findall(r"^(?:local)?rule (\S+):\n((?:    .*\n)+)", output, re.MULTILINE)
    return Counter(
        " ".join(
            [
                rule,
                *(
                    found
                    for key in ("stock", "run", "analysis", "first")
                    for found in _wildcard(key, body)
                ),
            ]
        )
        for rule, body in blocks
    )


def _wildcard(key, body):
    return re.findall(rf"wildcards: .*?\b{key}=([^,\n]+)", body)


def planned(folder):
    return set(jobs(snakemake(folder, "--dry-run")))


def contents(folder, pattern="results/*/**/*.*"):
    files = (path for path in folder.glob(pattern) if path.suffix in (".csv", ".json", ".html"))
    return {
        p.relative_to(folder): p.read_bytes()
        for p in files
        if "/." not in p.relative_to(folder).as_posix()
    }


def assert_first_page_agrees(project, stock):
    """The printed risks against those that the printed interval implies, and against the files."""
    page = (project / "reports" / stock / "report.html").read_text(encoding="utf-8")
    page = " ".join(html.unescape(re.sub(r"<[^>]*>", "", page)).split())
    share = r"[<>]?([\d.]+)%"
    found = re.search(rf"{share} of [^(]*\(90% interval {share} to {share}\)", page)
    median, lower, upper = (float(each) / 100 for each in found.groups())
    stored = json.loads((project / "results" / stock / "status.json").read_text("utf-8"))["advice"]
    assert [median, lower, upper] == approx(
        [stored[k] for k in ("median", "lower", "upper")], abs=0.0051
    )
    for name in ("target", "limit"):
        found = re.search(rf"below the {name} of {share}(?: is|,) {share}", page)
        line, risk = (float(each) / 100 for each in found.groups())
        side = stored["upper" if line > stored["median"] else "lower"]
        score = 1.645 * math.log(line / stored["median"]) / abs(math.log(side / stored["median"]))
        assert risk == approx(NormalDist().cdf(score), abs=0.1)
        assert risk == approx(stored[f"p_below_{name}"], abs=0.0101)
