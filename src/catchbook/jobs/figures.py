"""Draw a stock's figures, and list them with their captions."""

from importlib import import_module
from pathlib import Path
from typing import Any

from catchbook.stock_results import StockResults
from catchbook.storage import write_json
from catchbook.study_results import StudyResults


def main(job: Any) -> None:
    task, folder = job.params.task, Path(job.output[0])
    results, figures = (StudyResults if "scenarios" in task else StockResults).of(task), {}
    for draw in import_module(task["module"]).FIGURES:
        if chart := draw(results):
            name = draw.__name__.replace("_", "-")
            chart.save(folder / f"{name}.png", results.settings["simulated"])
            figures[name] = {"caption": chart.caption, "alt": chart.alt}
            print(name)
    write_json(folder / "figures.json", {"figures": figures})
