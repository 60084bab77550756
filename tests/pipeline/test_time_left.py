"""A long build says roughly how long it has left. The clock here is a pretended one."""

import io
import logging
from types import SimpleNamespace

import pytest
from snakemake_interface_logger_plugins.common import LogEvent
from support.edited_project import wait_until

from catchbook.pipeline.freshness.receipts import Job
from catchbook.pipeline.jobs import LOGS_ARE_WATCHED
from catchbook.pipeline.view import handler, progress
from catchbook.pipeline.view.progress import Progress, TimeLeft
from catchbook.pipeline.view.step import Step


@pytest.fixture
def clock(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    clock = SimpleNamespace(now=0.0)
    clock.monotonic = lambda: clock.now
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(handler, "time", clock)
    return clock


def job(rule, log="unwritten.log", **wildcards):
    return Job(rule, {"stock": "cod", **wildcards}, "", [], ["output"], [log])


def loop(procedure, first):
    return job("simulate_management", f"{procedure}-{first}.log", procedure=procedure, first=first)


def build_of(*jobs, cores=2):
    return Progress(dict(enumerate(map(Step.of, jobs))), cores)


def run(build, clock, number, seconds):
    build.start(number)
    clock.now += seconds
    build.finish(number)


PEELS = [job("fit", run=f"peel-{number}") for number in range(1, 7)]


def test_a_new_stock_is_long_only_once_its_base_fit_proves_slow(clock):
    build = build_of(job("fit", run="base"), *PEELS, job("analyse", analysis="posterior"))
    assert not build.time_left().is_long
    run(build, clock, 0, 45)
    assert str(build.time_left()) == (
        "Roughly 10 minutes to go. The longest part is the posterior of cod."
    )


def test_a_guess_before_the_first_fit_says_that_it_is_for_a_small_stock(clock):
    build = build_of(job("fit", run="base"), *(loop("model-40-10", str(n)) for n in range(24)))
    assert str(build.time_left()).startswith("Roughly 4 minutes to go, or far more for a large")
    run(build, clock, 0, 60)
    assert str(build.time_left()).startswith("Roughly 3 hours to go. ")


def test_a_slow_second_opinion_says_nothing_of_the_stocks_own_fits(clock):
    build = build_of(job("fit", run="base"), job("fit", run="second-opinion"), *PEELS)
    run(build, clock, 0, 3)
    run(build, clock, 1, 300)
    assert build.time_left().seconds == pytest.approx(3)


def test_a_later_build_goes_by_what_each_step_took(clock):
    jobs = [job("analyse", analysis=name) for name in ("ensemble", "jitter", "self_test")]
    first = build_of(*jobs)
    for number, seconds in enumerate([100, 300, 260]):
        run(first, clock, number, seconds)
    first.timings.save()
    assert build_of(*jobs, cores=1).time_left() == TimeLeft(660, "the jitter of cod")
    assert build_of(*jobs, cores=2).time_left().seconds == 330
    assert build_of(*jobs, cores=8).time_left().seconds == 300


def test_a_running_steps_pace_stands_for_the_like_of_it_alone(clock, tmp_path):
    chunks = [loop(procedure, first) for procedure in ("mine", "index-ratio") for first in "123"]
    build = build_of(*chunks, cores=1)
    build.start(0)
    clock.now += 200
    (tmp_path / "mine-1.log").write_text("cod: 5%\ncod: 20%\n")
    assert build.time_left() == TimeLeft(800 + 2 * 1000, "the closed loop of cod")


def trials(kind, real):
    wildcards = {"trials": kind, "real": real, "estimator": "published"}
    return Job("validate_trials", wildcards, "", [], ["output"], ["unwritten.log"])


def test_a_first_validation_is_foretold_and_its_quick_trials_do_not_stand_for_the_test_bed(clock):
    test_bed = [trials("test-bed", f"stock {number}") for number in range(12)]
    build = build_of(trials("wrongly-told", "stock 0"), *test_bed)
    foretold = "Roughly 30 minutes to go. The longest part is the validation."
    assert str(build.time_left()) == foretold
    run(build, clock, 0, 4)
    assert str(build.time_left()) == foretold


@pytest.mark.parametrize(
    ("minutes", "said"), [(2.4, "2 minutes"), (23, "25 minutes"), (170, "3 hours")]
)
def test_a_longer_time_is_said_more_roughly(minutes, said):
    assert str(TimeLeft(60 * minutes, "")).startswith(f"Roughly {said} to go.")


@pytest.mark.slow
def test_a_closed_loop_is_foretold_and_never_silent_for_long(clock, tmp_path, monkeypatch):
    monkeypatch.setenv(LOGS_ARE_WATCHED, "")
    jobs = dict(enumerate(loop("model-40-10", str(first)) for first in range(24)))
    snakemake = SimpleNamespace(
        wants_no_colour=True, runs_jobs_here=True, cores=2, jobs_to_run=lambda: jobs
    )
    output = io.StringIO()
    view = handler.BuildView(snakemake, output)
    view.passes(logging.makeLogRecord({"event": LogEvent.RUN_INFO}))
    assert "4 minutes to go. The longest part is the closed loop of cod." in output.getvalue()

    view.passes(logging.makeLogRecord({"event": LogEvent.JOB_INFO, "jobid": 0}))
    (tmp_path / "model-40-10-0.log").write_text("cod: 99%\n")
    clock.now = 61
    wait_until(lambda: "Roughly 10 minutes" in output.getvalue())
    assert "Running:" not in output.getvalue()
    clock.now = 121
    wait_until(lambda: "Running:" in output.getvalue())
    view.finish([])
    assert "2:01  cod 0/24. Running: simulate management model-40-10 0 99%." in output.getvalue()
