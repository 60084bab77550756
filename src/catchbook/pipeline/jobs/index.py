"""Write the page that links to every document."""

from pathlib import Path
from typing import Any

from catchbook.documents.overview import write_overview
from catchbook.results.storage import read_json


def main(job: Any) -> None:
    stocks = {Path(file).parent.name: read_json(Path(file)) for file in job.input.status}
    studies = job.params.get("studies", {})
    write_overview(Path(job.output[0]), stocks, studies, job.params.formats)
    print(*stocks, sep="\n")
