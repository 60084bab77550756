"""The catch-at-length model's tables."""

from catchbook.documents import advice_tables, integrated_tables, length_assumptions, tables
from catchbook.documents.setting_text import FLAT_PRIOR, describe
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import Display, listed, lower_first, number, setting, spans

_SPREADS = {"linf": "L∞", "k": "K", "cv": "the CV", "natural_mortality": "M"}
_SAMPLES = {"length_samples": "Lengths", "age_samples": "Ages"}
_YEARLY = {"discards": "Discards", "mean_weights": "Mean weights"}


def coverage(results: StockResults) -> Table:
    catch = results.data.tables["catch"]
    series = []
    for (fleet, unit), rows in catch[catch["removed"] > 0].groupby(["fleet", "unit"], sort=False):
        total = rows["removed"].sum()
        detail = f"{Display.for_size(total, unit).amount(total)} in all"
        series.append((f"Removals: {fleet}", rows["year"], detail))
    data = results.data.tables
    for name in filter(data.__contains__, _SAMPLES):
        for gear, rows in data[name].groupby("gear", sort=False):
            sizes = tables.size_range(rows.groupby("year")["fish"].sum())
            at_length = "; conditional on length" * bool(
                "length_bin" in rows and rows["length_bin"].any()
            )
            detail = f"samples of {sizes}; {listed(rows['sex'].unique())}{at_length}"
            series.append((f"{_SAMPLES[name]}: {gear}", rows["year"], detail))
    for name in filter(data.__contains__, _YEARLY):
        for fleet, rows in data[name].groupby("fleet", sort=False):
            span = f"{number(rows['value'].min())} to {number(rows['value'].max())}"
            series.append(
                (f"{_YEARLY[name]}: {fleet}", rows["year"], f"{span} {rows['unit'].iloc[0]}")
            )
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
    estimated = _SPREADS if given["growth"] else {"natural_mortality": "M"}
    text = listed(f"{setting(spreads[key])} for {label}" for key, label in estimated.items())
    rows.append(("life_history_sd", "Log sd of the priors", text))
    if factors := given["mortality_factors"]:
        text = "; ".join(
            f"× {setting(value)} in {spans(int(y) for y in factors if factors[y] == value)}"
            for value in dict.fromkeys(factors.values())
        )
        rows.append(("mortality_factors", "M in particular years", text))
    if given.get("weight_by_year"):
        rows = [row for row in rows if row[0] != "length_weight"]
        rows.append(("weight_by_year", "Weight", "given by year and age"))
    if "age_samples" in results.data.tables:
        error = given["ageing_error"]
        text = f"sd {describe(error['sd'] or 0)}, CV {setting(error['cv'])}"
        text += ", with a bias" * bool(error["bias"])
        rows.append(("ageing_error", "Ageing error", text if any(error.values()) else "none"))
    if "discards" in results.data.tables:
        for fleet, dying in (
            results.data.tables["discards"].groupby("fleet")["mortality"].first().items()
        ):
            rows.append((f"catch.{fleet}.discards", f"Discard mortality: {fleet}", setting(dying)))
    if earlier := given.get("equilibrium_catch"):
        unit = results.base.summary["units"]["biomass"]
        rows.append(("equilibrium_catch", "Catch before the first year", describe(earlier, unit)))
    if eggs := given["fecundity"]:
        rows.append(("fecundity", "Eggs", f"{setting(eggs['a'])} × length^{eggs['b']:g}"))
    rows += [
        (key, label, text.replace(FLAT_PRIOR, "wide default prior"))
        for key, label, text in length_assumptions.spawning_and_recruitment(given)
    ]
    return length_assumptions.table(results, rows + length_assumptions.index_rows(results))


def gears(results: StockResults) -> Table:
    sizes = ("sample_size", "effective_size", "effective_size_of_mean")
    summary = results.base.summary
    by_kind = {"lengths": summary["gears"], "ages": summary.get("aged_gears", {})}
    rows = [
        [
            name,
            kind,
            *(number(gear[size]) for size in sizes),
            number(gear.get("weight", 1), 2),
            number(gear["change"], 2),
        ]
        for kind, its_gears in by_kind.items()
        for name, gear in its_gears.items()
    ]
    return Table(
        "The median sample of each gear, the number of independent fish that it is worth, its "
        "weight in the likelihood, and the log sd of a year's step in selectivity.",
        [
            "Gear",
            "Samples",
            "Stated size",
            "Worth, for its bins",
            "Worth, for its mean",
            "Weight",
            "Yearly change",
        ],
        rows,
        "llrrrrr",
    )


def sensitivity(results: StockResults) -> Table | None:
    headings = {"depletion": "Depletion", "spawning_biomass": "Spawning biomass", "r0": "R₀"}
    headings |= {"natural_mortality": "M", "linf": "L∞", "yield_target": "Target yield"}
    if not results.assumptions["growth"]:
        del headings["linf"]
    return tables.sensitivity_table(results, headings | {"objective": "Objective"})


TABLES = (
    coverage,
    assumptions,
    gears,
    integrated_tables.francis,
    tables.estimates,
    tables.objective,
    *advice_tables.TABLES,
    tables.retrospective,
    sensitivity,
    tables.published,
    tables.yearly_stock,
    integrated_tables.yearly_fishery,
)
