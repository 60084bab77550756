"""Tables that any model's document can use. Cells are plain text, ready to print."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.results.stock import StockResults, Variant
from catchbook.results.tables import write_table
from catchbook.wording import LABELS, Display, component_label, number, percent, setting


@dataclass(frozen=True)
class Table:
    caption: str
    headings: list[str]
    rows: list[list[str]]
    alignment: str
    """`l` or `r` for each column."""

    def save(self, folder: Path, name: str, simulated: bool) -> dict[str, Any]:
        write_table(folder / f"{name}.csv", pd.DataFrame(self.rows, columns=self.headings))
        return vars(self)


def estimate_rows(results: StockResults, quantities: Sequence[str]) -> list[list[str]]:
    """Label, estimate and interval of each quantity; one row for each index where it has one."""
    table = results.base.estimates
    yearly = set(results.base.series["quantity"])
    rows = []
    for quantity in quantities:
        display = results.display(quantity)
        for _, row in table[table["quantity"] == quantity].iterrows():
            label = LABELS[quantity] + (f" ({row['index']})" if row["index"] else "")
            label += f", {results.base.summary['last_year']}" if quantity in yearly else ""
            span = "fixed" if row["se"] == 0 else display.span(row["lower"], row["upper"])
            rows.append([display.heading(label), display.number(row["value"]), span])
    return rows


def estimate_table(results: StockResults, caption: str, quantities: Sequence[str]) -> Table:
    headings = ["Quantity", "Estimate", f"{results.level} interval"]
    return Table(caption, headings, estimate_rows(results, quantities), "lrr")


def estimates(results: StockResults) -> Table:
    reported = results.base.estimates["quantity"].unique()
    quantities = [name for name in reported if name != "recruitment_deviation"]
    return estimate_table(results, "Parameters and derived quantities.", quantities)


def coverage_table(results: StockResults, series: list[tuple[str, pd.Series, str]]) -> Table:
    """From (name, years, detail) rows, to which each index is added."""
    for name, values in results.data.tables["indices"].groupby("index", sort=False):
        display = Display.for_size(values["value"].max(), values["unit"].iloc[0])
        span = f"{display.number(values['value'].min())} to {display.amount(values['value'].max())}"
        series = [*series, (f"Index: {name}", values["year"], span)]
    rows = [
        [name, f"{years.min()}–{years.max()}", str(years.nunique()), detail]
        for name, years, detail in series
    ]
    return Table("The data.", ["Series", "Period", "Years", "Values"], rows, "llrl")


def size_range(sizes: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{size:,.0f}" for size in (sizes.min(), sizes.max())))


def sample_size_table(caption: str, rows: pd.DataFrame, column: str) -> Table:
    """From rows of fleet, year and a size."""
    wide = rows.pivot_table(column, "year", "fleet", "first", sort=False).sort_index()
    cells = wide.map(lambda size: "" if pd.isna(size) else f"{size:,.0f}")
    body = [[str(year), *row] for year, row in cells.iterrows()]
    return Table(caption, ["Year", *wide.columns], body, "l" + "r" * wide.columns.size)


def weight_formula(relation: dict[str, float], units: dict[str, str]) -> str:
    return f"{units['weight']} = {setting(relation['a'])} × {units['length']}^{relation['b']:g}"


def assumption_table(
    results: StockResults, rows: Sequence[tuple[str, str, str]], unstated: str
) -> Table:
    """From (setting, label, value) rows. Each gets the most specific source stated for it."""
    sources = results.settings["text"]["sources"]

    def source(path: str) -> str:
        stated = [key for key in sources if f"{path}.".startswith(f"{key}.")]
        return str(sources[max(stated, key=len)]) if stated else unstated

    cells = [[label, text, source(path)] for path, label, text in rows]
    return Table("Fixed values and priors.", ["Quantity", "Value", "Source"], cells, "lll")


def yearly_table(results: StockResults, caption: str, headings: dict[str, str]) -> Table:
    """A column for each quantity. A name that ends in `±` is that quantity's interval."""
    columns = {}
    for quantity, heading in headings.items():
        if (series := results.base.yearly(quantity.rstrip("±"))).empty:
            continue
        display = results.display(quantity.rstrip("±"))
        if quantity.endswith("±"):
            cells = series["lower"].combine(series["upper"], display.span)
            columns[quantity] = cells.rename(f"{heading}, {results.level} interval")
        else:
            columns[quantity] = series["value"].map(display.number).rename(display.heading(heading))
    table = pd.concat(columns.values(), axis=1).sort_index().fillna("")
    rows = [[str(year), *cells] for year, *cells in table.itertuples()]
    return Table(caption, ["Year", *table.columns], rows, "l" + "r" * len(columns))


def yearly_stock(results: StockResults) -> Table:
    headings = {"spawning_biomass": "Spawning biomass", "spawning_biomass±": "Biomass"}
    headings |= {
        "depletion": "Depletion",
        "depletion±": "Depletion",
        "dynamic_depletion": "Dynamic depletion",
    }
    return yearly_table(results, "The stock by year.", {**headings, "recruitment": "Recruits"})


def objective(results: StockResults) -> Table:
    terms = results.base.summary["objective_terms"]
    rows = [
        [component_label(name), number(value, max(3, len(f"{abs(value):.0f}") + 1))]
        for name, value in {**terms, "total": sum(v or 0 for v in terms.values())}.items()
        if value
    ]
    return Table("The parts of the objective at its minimum.", ["Part", "Value"], rows, "lr")


def retrospective(results: StockResults) -> Table | None:
    summary = results.json("retrospective")
    if not summary["peels"]:
        return None
    rhos = summary["mohns_rho"]
    rows = [
        [
            f"To {peel['last_year']}{'' if peel['converged'] else ' (did not converge)'}",
            *(number(peel[quantity]) for quantity in rhos),
        ]
        for peel in summary["peels"]
    ]
    return Table(
        "Each peel's relative difference from the full fit in its last year, and their mean.",
        ["Peel", *(LABELS[quantity] for quantity in rhos)],
        [*rows, ["Mohn's rho", *map(number, rhos.values())]],
        "l" + "r" * len(rhos),
    )


def sensitivity_table(results: StockResults, headings: dict[str, str]) -> Table | None:
    if not results.variants:
        return None
    runs = [results.base_variant, *results.variants]
    displays = {quantity: results.display(quantity) for quantity in headings}
    displays["catch_shortfall"] = Display(1, "")

    def cell(run: Variant, quantity: str) -> str:
        value = run.result.summary.get(quantity)
        if quantity == "catch_shortfall" or value is None:
            return percent(value)
        # Objectives are compared by their differences, which three digits would lose.
        if quantity == "objective":
            return f"{value:.2f}".replace("-", "−")
        return displays[quantity].number(value)

    return Table(
        "The latest estimates in every run. Objectives compare only between runs with the "
        "same data, errors and penalties.",
        ["Run", *(displays[quantity].heading(text) for quantity, text in headings.items())],
        [[run.marked_label, *(cell(run, quantity) for quantity in headings)] for run in runs],
        "l" + "r" * len(headings),
    )


def published(results: StockResults) -> Table | None:
    earlier = results.settings["published"]
    sources = {earlier["source"]: earlier} if earlier else {}
    sources |= {k: v for k, v in results.settings["references"].items() if v["estimates"]}
    if not sources:
        return None
    rows = []
    for quantity in dict.fromkeys(
        key for source in sources.values() for key in source["estimates"]
    ):
        display = results.display(quantity)
        ours = results.base.summary.get(quantity)
        row = [display.heading(LABELS[quantity]), number(ours and ours * display.factor)]
        for theirs in (source["estimates"].get(quantity) for source in sources.values()):
            gap = f"{100 * (ours / theirs - 1):z.1f}%" if ours is not None and theirs else "n/a"
            row += [number(theirs and theirs * display.factor), gap.replace("-", "−")]
        rows.append(row)
    headings = ["Quantity", "This document", *(text for s in sources for text in (s, "Difference"))]
    caption = "The base run's estimates, and their difference from the published ones."
    return Table(caption, headings, rows, "l" + "r" * (len(headings) - 1))
