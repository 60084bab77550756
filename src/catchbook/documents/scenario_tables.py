"""The tables of a stock with absolute reference points, as ICES's advice sheets have them."""

import pandas as pd

from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import Display, catch_limit, number, probability

_MOST_ON_THE_FIRST_PAGE = 9


def _change(share: float) -> str:
    return f"{share:+z.0%}".replace("-", "−").replace("+0%", "0%")


def _table(results: StockResults, rows: pd.DataFrame, caption: str, is_split: bool) -> Table:
    year = rows["year"].iloc[0]
    columns = {
        "Basis": rows["basis"] + rows["is_met"].map({True: "", False: " †"}),
        f"Catch {year}": rows["catch"].map(catch_limit),
    }
    if is_split:
        columns |= {
            name.capitalize(): rows[name].map(catch_limit) for name in ("landings", "discards")
        }
    columns[f"F {year}"] = rows["f"].map(number)
    if is_split:
        columns |= {
            f"F of {name}": rows[f"f_{name}"].map(number) for name in ("landings", "discards")
        }
    else:
        if rows["spawning_biomass"].nunique() > 1:
            columns[f"SSB {year}"] = rows["spawning_biomass"].map(catch_limit)
        columns[f"SSB {year + 1}"] = rows["next_spawning_biomass"].map(catch_limit)
        columns["SSB change"] = rows["spawning_change"].map(_change)
        if rows["p_below_blim"].notna().all():
            columns["Risk: below Blim"] = rows["p_below_blim"].map(probability)
        if rows["advice_change"].notna().all():
            columns["Advice change"] = rows["advice_change"].map(_change)
    caption = (
        f"{results.illustration_note}{caption} Medians, with weights in {rows['unit'].iloc[0]}."
    )
    if not rows["is_met"].all():
        caption += " † No F achieves this; the row shows the nearest."
    cells = pd.DataFrame(columns).to_numpy().tolist()
    return Table(caption, list(columns), cells, "l" + "r" * (len(columns) - 1))


def scenario_summary(results: StockResults) -> Table | None:
    if (rows := results.scenarios) is None:
        return None
    caption = "Catch scenarios."
    if len(rows) > _MOST_ON_THE_FIRST_PAGE:
        caption = f"The first {_MOST_ON_THE_FIRST_PAGE} of {len(rows)} catch scenarios."
    return _table(results, rows.head(_MOST_ON_THE_FIRST_PAGE), caption, is_split=False)


def scenarios(results: StockResults) -> Table | None:
    """None where the first page has them all."""
    rows = results.scenarios
    is_on_first_page = results.verdict.gives_catch_advice
    if rows is None or (is_on_first_page and len(rows) <= _MOST_ON_THE_FIRST_PAGE):
        return None
    return _table(results, rows, "All the catch scenarios.", is_split=False)


def scenario_discards(results: StockResults) -> Table | None:
    if (rows := results.scenarios) is None or rows["landings"].isna().any():
        return None
    caption = "Each scenario's landings and discards, if discarding goes on as it has."
    return _table(results, rows, caption, is_split=True)


def intermediate_year(results: StockResults) -> Table | None:
    if results.scenarios is None:
        return None
    table = results.table("projections/forecast")
    assumed = table[table["basis"].fillna("") == ""]
    if assumed.empty:
        return None
    names = {"fishing_mortality": results.fbar_name, "spawning_biomass": "SSB"}
    rows = []
    for row in assumed.itertuples():
        display = results.display(row.quantity)
        label = display.heading(names.get(row.quantity, row.quantity.capitalize()))
        rows.append(
            [str(row.year), label, display.number(row.median), display.span(row.lower, row.upper)]
        )
    headings = ["Year", "Quantity", "Median", f"{results.level} interval"]
    return Table("What the forecast assumes before the advised year.", headings, rows, "llrr")


def reference_points(results: StockResults) -> Table | None:
    status = results.status_lines
    if not status.has_points:
        return None
    unit = Display(1, results.base.summary["units"]["biomass"])
    rows = [
        [unit.heading(name), catch_limit(value)] for value, name in status.biomass_points.items()
    ]
    rows += [[name, f"{value:g}"] for value, name in status.f_points.items()]
    if status.fmsy_range:
        rows.append(["FMSY range", "{:g}–{:g}".format(*status.fmsy_range)])
    caption = "The reference points. They are inputs, and were not estimated here."
    return Table(caption, ["Point", "Value"], rows, "lr")


TABLES = (scenario_summary, scenarios, scenario_discards, intermediate_year, reference_points)
