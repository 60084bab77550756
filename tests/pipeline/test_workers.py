"""Warm workers give what separate processes give, and neither outlive a build nor sink it."""

import os
import shutil
import signal

import psutil
import pytest
from support.edited_project import processes_in, start_run, wait_until
from support.workflow import checkout, contents, jobs, snakemake, start, stock

pytestmark = pytest.mark.slow

FITS = [f"results/{name}/runs/base/summary.json" for name in "ab"]


def before_fitting(folder, code):
    """Have the copy's fit job run `code` first."""
    path = folder / "src/catchbook/pipeline/jobs/fit.py"
    opening = "def main(task: FitTask, files: Files) -> None:\n"
    assert opening in path.read_text()
    path.write_text(path.read_text().replace(opening, f"{opening}    import os, time; {code}\n"))


def test_one_worker_serves_every_job_with_the_results_of_separate_processes(tmp_path):
    warm = checkout(tmp_path / "warm")
    stock(warm, "b", natural_mortality=0.3, growth={"linf": 70})
    before_fitting(warm, "print('process', os.getpid())")
    apart = shutil.copytree(warm, tmp_path / "apart")
    snakemake(warm, *FITS, "--cores", "1")
    snakemake(apart, *FITS, "--no-hooks")

    def processes(folder):
        logs = [log.read_text().splitlines() for log in folder.glob("results/*/logs/fit/*.log")]
        assert [len(lines) for lines in logs] == [2, 2]
        return {lines[0] for lines in logs}

    assert (len(processes(warm)), len(processes(apart))) == (1, 2)
    assert contents(warm) == contents(apart)
    assert not processes_in(warm)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("os.kill(os.getpid(), 9)", "ended suddenly"), ("1 / 0", "(ZeroDivisionError): division")],
)
def test_a_failure_takes_only_its_job_and_ends_the_output(tmp_path, fault, cause):
    before_fitting(checkout(tmp_path), f"'a' in files.outputs['summary'].parts[:2] and {fault}")
    output = snakemake(tmp_path, *FITS, "--keep-going", succeeds=False, full=False)
    assert [(tmp_path / file).exists() for file in FITS] == [False, True]
    failed, said, log, _ = output.splitlines()[-4:]
    assert (failed, log) == ("Failed: a, fit base", "Its log is results/a/logs/fit/base.log")
    assert cause in said
    assert "Traceback" not in output


@pytest.mark.parametrize(("send", "sign"), [(os.kill, signal.SIGKILL), (os.killpg, signal.SIGINT)])
def test_no_process_outlives_a_killed_or_interrupted_build(tmp_path, send, sign):
    before_fitting(checkout(tmp_path, "a"), "open('begun', 'w'); time.sleep(600)")
    # Tests run in the background ignore Ctrl-C, and the build would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    build = start(tmp_path, FITS[0], full=False)
    signal.signal(signal.SIGINT, before)
    wait_until((tmp_path / "begun").exists)
    send(build.pid, sign)
    output, _ = build.communicate(timeout=120)
    wait_until(lambda: not processes_in(tmp_path))
    assert "Traceback" not in output
    if sign == signal.SIGINT:
        assert "Stopped after 3 of 4 steps" in output
        assert "Failed" not in output


def stalled(folder, *arguments):
    """A `catchbook run` whose fit has begun and will not end."""
    before_fitting(checkout(folder, "a"), "open('begun', 'w'); time.sleep(600)")
    build = start_run(folder, FITS[0], "--snakefile", "Snakefile", *arguments)
    wait_until((folder / "begun").exists)
    return build


@pytest.mark.parametrize("flags", [[], ["--no-hooks"]], ids=["workers", "no hooks"])
def test_a_build_excludes_another_until_sigterm_stops_all_of_it(tmp_path, flags):
    build = stalled(tmp_path, *flags)
    try:
        target = "results/a/runs/base/sources.json"
        other = snakemake(tmp_path, target, "--force", *flags, succeeds=False)
        build.terminate()
        assert build.wait(timeout=60) == 128 + signal.SIGTERM
        assert not processes_in(tmp_path)
    finally:
        for process in processes_in(tmp_path):
            process.kill()
    assert "another build is running" in other
    output, _ = build.communicate()
    assert "Stopped after 3 of 4 steps" in output
    assert "Failed" not in output


def test_a_job_without_workers_ends_with_a_killed_snakemake(tmp_path):
    build = stalled(tmp_path, "--no-hooks")
    (snakemake_process,) = psutil.Process(build.pid).children()
    snakemake_process.kill()
    build.communicate(timeout=60)
    wait_until(lambda: not processes_in(tmp_path))


def test_without_snakemakes_private_parts_every_step_runs_as_a_plain_job(tmp_path):
    internals = checkout(tmp_path, "a") / "src/catchbook/pipeline/snakemake_internals.py"
    internals.write_text(internals.read_text().replace("_prepare_dag", "_since_renamed"))
    data = "results/a/runs/base/data"
    for _ in range(2):
        output = snakemake(tmp_path, data, full=False)
        assert "every step will be run again" in output
        assert set(jobs(output)) == {"retrieve a base", "clean a base"}
