"""After any sequence of edits, losses and interruptions, a build fails or equals a clean one."""

import os
import random
import shutil
import signal
from collections import Counter
from contextlib import suppress

import psutil
import pytest
from support.edited_project import (
    Inputs,
    differences,
    log_dates,
    processes_in,
    products,
    scramble_dates,
    start_run,
    wait_until,
    write_inputs,
)

EDITS = {
    "survey_trend": [1.0, 0.95, 0.9],
    "natural_mortality": [0.35, 0.3],
    "name": ["Small stock", "Renamed stock"],
    "slow_growth": [None, 0.25, 0.27],
    "peels": [0, 1],
    "jitter": [False, True],
    "seed": [1, 2],
    "prose": ["Our first words", "Our second words"],
    "picture": [None, 0, 1],
    "cited_title": ["A first title", "A second title"],
    "closing_words": [None, "Closing words.", "Other closing words."],
    "formats": ["html", "html, pdf", "html, docx"],
}
FAULTS = ["missing data", "settings", "config", "template", "citation"]
DAMAGE = ["delete a file", "delete a folder", "overwrite a file", "delete a record", "redate"]
MISHAPS = ["kill a job", "SIGINT", "SIGTERM", "SIGKILL"]
# Each target, and how the names of the files that it answers for begin.
TARGETS = {
    "all": "",
    "a": ("results/a/", "reports/a/"),
    "reports/a/report.html": ("results/a/", "reports/a/report.html"),
    "reports/a/report.qmd": ("results/a/", "reports/a/report.qmd", "reports/a/references.bib"),
    "sensitivity": "results/a/sensitivity.csv",
    "results/a/runs/base/summary.json": "results/a/runs/base/",
}


def dealt(cards, draw):
    """Without end, from shuffled packs, so that even a short walk meets most kinds."""
    while True:
        yield from draw.sample(cards, len(cards))


class Walk:
    """The model is `inputs`: what a build gives may depend on nothing else."""

    def __init__(self, folder, seed):
        self.draw, self.inputs = random.Random(seed), Inputs()
        self.project, self.scratch = folder / "project", folder / "clean"
        self.clean, self.history, self.seen = {}, [], Counter()
        self.targets = dealt([*TARGETS, *["all"] * 5], self.draw)
        self.fields = dealt(list(EDITS), self.draw)
        self.faults = dealt([*FAULTS, *[None] * 15], self.draw)
        self.damages = dealt([*DAMAGE, *[None] * 4], self.draw)
        self.mishaps = dealt([*MISHAPS, *[None] * 8], self.draw)

    def step(self):
        target, mishap = next(self.targets), next(self.mishaps)
        done = [*self.edit(), *self.damage()]
        self.history.append((done, target, mishap))
        sound = self.inputs.but(fault=None)
        reference = None if sound in self.clean else start_run(write_inputs(self.scratch, sound))

        before = log_dates(self.project)
        build = start_run(self.project, target)
        struck = mishap and self.strike(build, mishap, before)
        output, _ = build.communicate()
        wait_until(lambda: not processes_in(self.project))
        if reference:
            said, _ = reference.communicate()
            assert reference.returncode == 0, said
            self.clean[sound] = products(self.scratch)
            shutil.rmtree(self.scratch)

        wrong = differences(products(self.project), self.clean[sound])
        account = "\n".join([*map(str, self.history), output])
        if build.returncode == 0:
            self.check_success(target, wrong, account)
        else:
            assert self.inputs.fault or struck, account
            self.check_failure(wrong, None if struck == "SIGKILL" else output, account)
        self.seen.update([*done, struck or "undisturbed", f"exit 0: {build.returncode == 0}"])

    def edit(self):
        fields = [next(self.fields) for _ in range(self.draw.choice([0, 1, 1, 2]))]
        changes = {
            field: self.draw.choice([v for v in EDITS[field] if v != getattr(self.inputs, field)])
            for field in fields
        }
        # A fault is often left in place, since it is the second attempt that can go wrong.
        if not (self.inputs.fault and self.draw.random() < 0.4):
            changes["fault"] = next(self.faults)
        self.inputs = self.inputs.but(**changes)
        write_inputs(self.project, self.inputs)
        return [*fields, *filter(None, [self.inputs.fault])]

    def damage(self):
        built = [self.project / name for name in products(self.project)]
        if not (built and (kind := next(self.damages))):
            return []
        file = self.draw.choice(built)
        if kind == "delete a file":
            file.unlink()
        elif kind == "delete a folder" and file.parent.name != "reports":
            shutil.rmtree(file.parent)
        elif kind == "overwrite a file":
            file.write_bytes(file.read_bytes()[:-9])
        elif kind == "delete a record":
            folders = [path for path in self.project.glob(".snakemake/**/") if any(path.iterdir())]
            shutil.rmtree(self.draw.choice(sorted(folders)))
        elif kind == "redate":
            scramble_dates(self.project, self.draw.random())
        return [kind]

    def strike(self, build, mishap, before):
        """Once a few jobs have begun, if the build has that many."""
        count = self.draw.randint(1, 6)

        def begun():
            return len(log_dates(self.project).items() - before.items())

        wait_until(lambda: build.poll() is not None or begun() >= count)
        if build.poll() is not None:
            return None
        with suppress(psutil.Error, ProcessLookupError):
            if mishap == "kill a job":
                for process in processes_in(self.project):
                    if any(word.endswith("job.py") for word in process.cmdline()):
                        process.kill()
            elif mishap == "SIGTERM":
                build.terminate()
            else:
                os.killpg(build.pid, getattr(signal, mishap))
        return mishap

    def check_success(self, target, wrong, account):
        if (self.inputs.fault, target) == ("citation", "reports/a/report.qmd"):
            # Only rendering finds this fault, so up to there it is an edit like any other.
            assert "@nobody" in (self.project / target).read_text(encoding="utf-8"), account
            wrong = set(wrong) - {target, "results/a/provenance.json"}
        assert [name for name in wrong if name.startswith(TARGETS[target])] == [], account
        if target in ("all", "a", "reports/a/report.html"):
            assert not self.inputs.fault, account

    def check_failure(self, wrong, output, account):
        """Whatever document is left, and is not the clean one, is said to be out of date."""
        names = [f"reports/a/report.{form}" for form in self.inputs.formats.split(", ")]
        stale = [name for name in names if name in wrong and (self.project / name).exists()]
        for name in stale:
            assert output is None or f"  {name}: " in output.partition("Out of date:")[2], account
        if stale and (overview := self.project / "reports/index.html").exists():
            assert "Out of date" in overview.read_text(encoding="utf-8"), account
            self.seen["stale documents named"] += 1


@pytest.mark.parametrize(
    ("seed", "steps"),
    [pytest.param(1, 8, marks=pytest.mark.slow), pytest.param(2, 200, marks=pytest.mark.long)],
)
def test_a_build_fails_or_equals_a_clean_one(tmp_path, seed, steps):
    walk = Walk(tmp_path, seed)
    for _ in range(steps):
        walk.step()
        print(walk.history[-1])
    print(dict(walk.seen))
    assert walk.seen["exit 0: True"] > steps / 4
