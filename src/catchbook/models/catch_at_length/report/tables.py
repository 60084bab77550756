"""The catch-at-length model's tables."""

from catchbook.documents import advice_tables, length_assumptions, tables
from catchbook.documents.setting_text import FLAT_PRIOR
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import Display, listed, lower_first, number, setting, spans

_SPREADS = {"linf": "L∞", "k": "K", "cv": "the CV", "natural_mortality": "M"}


def coverage(results: StockResults) -> Table:
    catch = results.data.tables["catch"]
    samples = results.data.tables["length_samples"]
    series = []
    for (fleet, unit), rows in catch[catch["removed"] > 0].groupby(["fleet", "unit"], sort=False):
        total = rows["removed"].sum()
        detail = f"{Display.for_size(total, unit).amount(total)} in all"
        series.append((f"Removals: {fleet}", rows["year"], detail))
    for gear, rows in samples.groupby("gear", sort=False):
        sizes = tables.size_range(rows.groupby("year")["fish"].sum())
        detail = f"samples of {sizes}; {listed(rows['sex'].unique())}"
        series.append((f"Lengths: {gear}", rows["year"], detail))
    return tables.coverage_table(results, series)


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    rows = [length_assumptions.ages_row(given)]
    rows += length_assumptions.growth_and_mortality(given, given["units"])
    if males := given["males"]:
        male_rows = length_assumptions.growth_and_mortality(males, given["units"])
        rows += [
            (f"males.{key}", f"Males: {lower_first(label)}", text) for key, label, text in male_rows
        ]
    spreads = given["life_history_sd"]
    text = listed(f"{setting(spreads[key])} for {label}" for key, label in _SPREADS.items())
    rows.append(("life_history_sd", "Log sd of the priors", text))
    if factors := given["mortality_factors"]:
        text = "; ".join(
            f"× {setting(value)} in {spans(int(y) for y in factors if factors[y] == value)}"
            for value in dict.fromkeys(factors.values())
        )
        rows.append(("mortality_factors", "M in particular years", text))
    if eggs := given["fecundity"]:
        rows.append(("fecundity", "Eggs", f"{setting(eggs['a'])} × length^{eggs['b']:g}"))
    rows += [
        (key, label, text.replace(FLAT_PRIOR, "wide default prior"))
        for key, label, text in length_assumptions.spawning_and_recruitment(given)
    ]
    return length_assumptions.table(results, rows + length_assumptions.index_rows(results))


def gears(results: StockResults) -> Table:
    sizes = ("sample_size", "effective_size", "effective_size_of_mean")
    rows = [
        [name, *(number(gear[size]) for size in sizes), number(gear["change"], 2)]
        for name, gear in results.base.summary["gears"].items()
    ]
    return Table(
        "The median sample of each gear, the number of independent fish that it is worth, and the "
        "log sd of a year's step in selectivity.",
        ["Gear", "Stated size", "Worth, for its bins", "Worth, for its mean", "Yearly change"],
        rows,
        "lrrrr",
    )


def sensitivity(results: StockResults) -> Table | None:
    headings = {"depletion": "Depletion", "spawning_biomass": "Spawning biomass", "r0": "R₀"}
    headings |= {"natural_mortality": "M", "linf": "L∞", "yield_target": "Target yield"}
    return tables.sensitivity_table(results, headings | {"objective": "Objective"})


def yearly_fishery(results: StockResults) -> Table:
    headings = {"catch": "Removals", "fishing_mortality": "Mean F", "exploitation": "Exploitation"}
    return tables.yearly_table(results, "The fishery by year.", headings | {"spr": "SPR"})


TABLES = (
    coverage,
    assumptions,
    gears,
    tables.estimates,
    tables.objective,
    *advice_tables.TABLES,
    tables.retrospective,
    sensitivity,
    tables.published,
    tables.yearly_stock,
    yearly_fishery,
)
