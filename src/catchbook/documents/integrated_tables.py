"""Tables that the integrated models share."""

from catchbook.documents import tables
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import number


def francis(results: StockResults) -> Table | None:
    if not (weights := results.base.summary.get("francis_weights")):
        return None
    rows = [
        [row["gear"], row["data"], str(row["years"]), number(row["fish"]), number(row["factor"], 2)]
        for row in weights
    ]
    return Table(
        "Francis's factor on each gear's effective sample sizes, from the scatter of the yearly "
        "means around the fit. Below 1, the samples count for more than that scatter supports. "
        "The factors are not applied.",
        ["Gear", "Samples", "Years", "Effective fish a year", "Francis's factor"],
        rows,
        "llrrr",
    )


def yearly_fishery(results: StockResults) -> Table:
    headings = {"catch": "Removals", "fishing_mortality": "Mean F", "exploitation": "Exploitation"}
    return tables.yearly_table(results, "The fishery by year.", headings | {"spr": "SPR"})
