"""Write the page that links to every document."""

from pathlib import Path
from typing import Any

from catchbook.documents.templating import environment
from catchbook.results.storage import read_json, write_text


def main(job: Any) -> None:
    stocks = {Path(file).parent.name: read_json(Path(file)) for file in job.input.status}
    template = environment(html=True).get_template("index.html")
    studies = job.params.get("studies", {})
    page = template.render(stocks=stocks, studies=studies, formats=job.params.formats)
    write_text(Path(job.output[0]), page)
    print(*stocks, sep="\n")
