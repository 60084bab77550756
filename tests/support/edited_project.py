"""A user's project whose every input can be edited, and the clean build to hold it to."""

import io
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import psutil
from matplotlib.image import imsave

from support.stocks import FROM_FILES, ROOT, small_tables, write_stock
from support.workflow import QUICK

SECTION = "reports/templates/sections/provenance.qmd"
SURVEY = "config/stocks/survey.csv"


@dataclass(frozen=True)
class Inputs:
    """All that a user keeps. `fault` is a mistake in it that should fail the documents."""

    survey_trend: float = 1.0
    natural_mortality: float = 0.35
    name: str = "Small stock"
    slow_growth: float | None = None
    peels: int = 0
    jitter: bool = False
    seed: int = 1
    prose: str = "Our first words"
    picture: int | None = 0
    cited_title: str = "A first title"
    closing_words: str | None = None
    formats: str = "html"
    fault: str | None = None

    def but(self, **changes):
        return replace(self, **changes)


@cache
def _tables():
    return small_tables()


def write_inputs(folder, inputs):
    stocks = folder / "config/stocks"
    runs = {"slow": {"growth": {"k": inputs.slow_growth}}} if inputs.slow_growth else {}
    write_stock(
        stocks / "a.yaml",
        {**FROM_FILES, **QUICK, "jitter": {"starts": 2} if inputs.jitter else False},
        name=inputs.name,
        natural_mortality=-1 if inputs.fault == "settings" else inputs.natural_mortality,
        sensitivity=runs,
        retrospective={"peels": inputs.peels},
        text={"background": "notes.md", "bibliography": "own.bib"},
    )
    config = f"seed: {inputs.seed}\nformats: [{inputs.formats}]\nrenderer: pandoc\nmirrors: []\n"
    (folder / "config/config.yaml").write_text(config + ": [" * (inputs.fault == "config"))

    catch, survey = _tables()
    catch.to_csv(stocks / "catch.csv")
    survey.mul([inputs.survey_trend**n for n in range(len(survey))], axis=0).to_csv(folder / SURVEY)
    if inputs.fault == "missing data":
        (folder / SURVEY).unlink()

    cited = "nobody" if inputs.fault == "citation" else "own2020"
    picture = "" if inputs.picture is None else "\n\n![A map](map.png)"
    (stocks / "notes.md").write_text(f"{inputs.prose} [@{cited}].{picture}\n")
    imsave(image := io.BytesIO(), [[0, 1], [inputs.picture or 0, 2]])
    (stocks / "map.png").write_bytes(image.getvalue())
    entry = f"@misc{{own2020, author={{An agency}}, year=2020, title={{{inputs.cited_title}}}}}\n"
    (stocks / "own.bib").write_text(entry)

    shutil.rmtree(folder / "reports/templates", ignore_errors=True)
    words = "{{ misspelt }}" if inputs.fault == "template" else inputs.closing_words
    if words:
        (folder / SECTION).parent.mkdir(parents=True)
        (folder / SECTION).write_text(f"{(ROOT / SECTION).read_text('utf-8')}\n{words}\n", "utf-8")
    return folder


def start_run(folder, *arguments):
    # Tests run in the background ignore Ctrl-C, and the build would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen(
            [sys.executable, "-m", "catchbook", "run", *arguments, "--cores", "2"],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            start_new_session=True,
        )
    finally:
        signal.signal(signal.SIGINT, before)


def run(folder, *arguments, succeeds=True):
    build = start_run(folder, *arguments)
    output, _ = build.communicate()
    assert (build.returncode == 0) == succeeds, output
    return output


def products(folder):
    """Every result and document, without logs, caches and the user's own templates."""
    paths = (path for top in ("results", "reports") for path in (folder / top).rglob("*"))
    named = {path.relative_to(folder).as_posix(): path for path in paths if path.is_file()}
    return {
        name: path.read_bytes()
        for name, path in sorted(named.items())
        if not any(part in name for part in ("/.", "/logs/", "/templates/"))
    }


def differences(found, clean):
    return sorted(name for name in {*found, *clean} if found.get(name) != clean.get(name))


def scramble_dates(folder, seed=0):
    """As a checkout, a restored cache or a wrong clock may leave them."""
    draw, now = random.Random(seed), time.time()
    for path in sorted(folder.rglob("*")):
        date = now + draw.uniform(-3600, 3600)
        os.utime(path, (date, date))


def processes_in(folder):
    found = psutil.process_iter(["cwd"])
    return [each for each in found if each.info["cwd"] == str(folder.resolve())]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def log_dates(folder):
    # A running build removes folders. `os.walk` passes over them, where `glob` fails.
    logs = [
        Path(place, name)
        for place, _, names in os.walk(folder / "results")
        for name in names
        if name.endswith(".log")
    ]
    dates = {}
    for log in logs:
        with suppress(FileNotFoundError):
            dates[log] = log.stat().st_mtime_ns
    return dates
