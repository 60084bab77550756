"""Length-SRA's tables."""

from catchbook.documents import advice_tables, length_assumptions, tables
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import Display


def coverage(results: StockResults) -> Table:
    catch = results.data.tables["catch_at_length"]
    total = Display.for_size(catch["catch"].sum(), catch["unit"].iloc[0])
    detail = (
        f"{total.amount(catch['catch'].sum())} in {catch['length'].nunique()} bins from "
        f"{catch['lower'].min():g} to {catch['upper'].max():g} {catch['length_unit'].iloc[0]}"
    )
    series = [("Catch at length", catch["year"], detail)]
    if (sampled := results.data.tables.get("sample_sizes")) is not None:
        series += [
            (f"Fish measured: {name}", rows["year"], f"{tables.size_range(rows['fish'])} a year")
            for name, rows in sampled.groupby("fleet", sort=False)
        ]
    return tables.coverage_table(results, series)


def yearly_samples(results: StockResults) -> Table | None:
    if (sampled := results.data.tables.get("sample_sizes")) is None:
        return None
    return tables.sample_size_table("The number of fish measured.", sampled, "fish")


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    rows = [
        length_assumptions.ages_row(given),
        *length_assumptions.growth_and_mortality(given, given["units"]),
        *length_assumptions.spawning_and_recruitment(given),
        *length_assumptions.index_rows(results),
    ]
    return length_assumptions.table(results, rows)


def sensitivity(results: StockResults) -> Table | None:
    headings = {"depletion": "Depletion", "r0": "R₀", "kappa": "κ", "q": "q"}
    headings |= {"u_target": "Target rate", "yield_target": "Target yield"}
    headings |= {"catch_shortfall": "Shortfall", "objective": "Objective"}
    return tables.sensitivity_table(results, headings)


def yearly_fishery(results: StockResults) -> Table:
    headings = {"catch": "Catch", "removed_biomass": "Removed", "exploitation": "Exploitation"}
    headings |= {"spr": "SPR", "u_target": "Target rate", "yield_target": "Target yield"}
    headings |= {"u_msy": "MSY rate", "msy": "MSY"}
    return tables.yearly_table(results, "The fishery and its reference points by year.", headings)


TABLES = (
    coverage,
    assumptions,
    tables.estimates,
    tables.objective,
    *advice_tables.TABLES,
    tables.retrospective,
    sensitivity,
    tables.published,
    tables.yearly_stock,
    yearly_fishery,
    yearly_samples,
)
