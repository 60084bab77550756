"""One estimator's fit to one real stock."""

from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.retrieve import locate
from catchbook.pipeline.tasks import RealStockTask
from catchbook.pipeline.validation.trials import fit_imported
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: RealStockTask, files: Files) -> None:
    folder = files.outputs["folder"]
    sources = locate(task.files, files.config)
    paths = [source.path for source in sources]
    result, official, caveats = fit_imported(paths, task.overrides, task.seed)
    result.write(folder)
    if official is not None:
        write_table(folder / "official.csv", official)
    published = [
        {"name": source.name, "sha256": source.sha256, "credit": source.credit}
        for source in sources
        if source.url
    ]
    write_json(folder / "sources.json", {"files": published, "caveats": caveats})
