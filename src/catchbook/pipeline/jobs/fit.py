"""Fit one run: the base, a peel or a sensitivity run."""

from catchbook.pipeline.fitting import fit_run
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.reading import dataset_of, run_of
from catchbook.pipeline.tasks import FitTask
from catchbook.results.storage import write_json
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: FitTask, files: Files) -> None:
    base = run_of(files.input("base")) if task.from_base or task.starts_at_base else None
    result, settings = fit_run(task, dataset_of(files), base)
    write_json(files.outputs["settings"], {"settings": settings, "peel": task.peel})
    result.write(files.outputs["summary"].parent)
    print({key: result.summary[key] for key in ("converged", "max_gradient", "objective")})
