"""The tables of the bridge from the previous assessment."""

import pandas as pd

from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, number, percent, spans

_MOST_LISTED = 25


def bridge(results: StockResults) -> Table | None:
    if not results.settings["previous"]:
        return None
    steps = results.table("bridge/steps")
    quantity = results.base.summary["status_quantity"]
    display = results.display(quantity)
    steps["value"] *= display.factor
    good = steps["value"].where(steps["converged"])
    decimals = 0 if good.abs().max() >= 100 else 3
    changes = good - good.ffill().shift()
    columns = {
        "Step": steps["label"] + steps["converged"].map({True: "", False: " (did not converge)"}),
        display.heading(LABELS[quantity]): [number(value) for value in steps["value"]],
        "Change": ["" if pd.isna(change) else _signed(change, decimals) for change in changes],
    }
    caption = "What each step did to the latest status."
    if results.has_years:
        year = int(steps["year"].min())
        series = results.table("bridge/series")
        series = series[(series["quantity"] == "spawning_biomass") & (series["year"] == year)]
        sizes = steps["run"].map(series.set_index("run")["value"]).where(steps["converged"])
        ratios = 100 * (sizes / sizes.ffill().shift() - 1)
        columns = {"Step": columns.pop("Step"), "Year": steps["year"].astype(str), **columns}
        columns[f"Biomass in {year}"] = ["" if pd.isna(v) else f"{_signed(v, 1)}%" for v in ratios]
        caption += f" The last column is its change to the spawning biomass of one year, {year}."
    rows = pd.DataFrame(columns).to_numpy().tolist()
    return Table(caption, list(columns), rows, "l" + "r" * (len(columns) - 1))


def _signed(value: float, places: int) -> str:
    return f"{value:+z,.{places}f}".replace("-", "−")


def revisions(results: StockResults) -> Table | None:
    if not results.settings["previous"] or (table := results.table("bridge/revisions")).empty:
        return None
    table = table.assign(change=(table["new"] / table["old"] - 1).abs())
    names = table[["table", "series", "column"]].fillna("").astype(str)
    table["name"] = [
        ", ".join(dict.fromkeys(filter(None, group))).replace("_", " ")
        for group in names.to_numpy()
    ]
    if len(table) <= _MOST_LISTED:
        rows = [
            [row.name, spans(_years([row.year])), row.cell, _value(row.old), _value(row.new)]
            for row in table.fillna({"cell": ""}).itertuples()
        ]
        return Table(
            "The values that were revised.", ["Series", "Year", "Cell", "Old", "New"], rows, "lllrr"
        )
    rows = [
        [
            str(name),
            spans(_years(group["year"])),
            str(len(group)),
            percent(group["change"].median()),
        ]
        for name, group in table.groupby("name", sort=False)
    ]
    caption = "The series that were revised. Every value is in the results' bridge/revisions.csv."
    return Table(caption, ["Series", "Years", "Values", "Median change"], rows, "llrr")


def _years(years: "pd.Series | list[float]") -> set[int]:
    return {int(year) for year in years if pd.notna(year) and year != ""}


def _value(value: float) -> str:
    return "none" if pd.isna(value) else f"{value:,.6g}"
