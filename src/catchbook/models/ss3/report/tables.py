"""The tables of the model with Stock Synthesis's conventions."""

from catchbook.documents import advice_tables, integrated_tables, tables
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.settings.overrides import Tree
from catchbook.wording import Display, listed, number, setting

_SAMPLES = {"length_samples": "Lengths", "age_samples": "Ages"}
_OTHER_DATA = {"discards": "Discards", "mean_sizes": "Mean sizes", "sizes_at_age": "Sizes at age"}
_LEFT_UNSAID = ("biology", "fleets", "parameters")


def coverage(results: StockResults) -> Table:
    data = results.data.tables
    series = []
    for fleet, rows in data["catch"].query("catch > 0").groupby("fleet", sort=False):
        total = rows["catch"].sum()
        display = Display.for_size(total, results.assumptions["fleets"][fleet]["catch"]["unit"])
        series.append((f"Landings: {fleet}", rows["year"], f"{display.amount(total)} in all"))
    for name, label in (_SAMPLES | _OTHER_DATA).items():
        for fleet, rows in data[name].groupby("fleet", sort=False) if name in data else ():
            detail = f"{len(rows)} values"
            if name in _SAMPLES:
                detail = (
                    f"{tables.size_range(rows.groupby('year')['fish'].sum())} a year, as stated"
                )
            series.append((f"{label}: {fleet}", rows["year"], detail))
    return tables.coverage_table(results, series)


def _stated(parameter: Tree) -> str:
    if not parameter["phase"]:
        return f"fixed at {setting(parameter['value'])}"
    prior = parameter["prior"]
    return f"estimated, with a {prior['shape']} prior" if prior else "estimated"


def _held(parameters: Tree) -> str:
    fixed = [name.replace("_", " ") for name, stated in parameters.items() if not stated["phase"]]
    return f"{listed(fixed, most=20)} fixed" if fixed else "all estimated"


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    biology = given["biology"]
    females = biology["females"]
    recruitment = given["recruitment"]
    mortality = [_stated(stated) for name, stated in females.items() if "mortality" in name]
    growth = {name: females[name] for name in ("young_length", "old_length", "k")}
    rows = [
        ("oldest_age", "Ages", f"0 to {given['oldest_age']}+"),
        ("biology", "Natural mortality, M", "; ".join([biology["mortality"]["shape"], *mortality])),
        ("biology", "Growth", f"{biology['growth']['curve']}; {_held(growth)}"),
        ("recruitment", "Stock-recruit curve", recruitment["curve"]),
    ]
    if "weights" in results.data.tables:
        rows.append(("weight_at_age", "Weight at age", "given by year, in place of growth"))
    for name, stated in recruitment["parameters"].items():
        rows.append(("recruitment", f"Recruitment: {name.replace('_', ' ')}", _stated(stated)))
    if (deviations := recruitment["deviations"]) and deviations["phase"]:
        text = "main ones in {}–{}".format(*deviations["years"])
        if ramp := deviations["ramp"]:
            text += f"; bias ramp at {listed(f'{year:.0f}' for year in ramp)}"
        rows.append(("recruitment", "Recruitment deviations", text))
    return tables.assumption_table(results, rows, "Stock settings")


def _curve(curve: Tree) -> str:
    if curve["of"]:
        return f"as {curve['of']}"
    parameters = curve["parameters"].values()
    traits = {
        curve["shape"].replace("-", " "): True,
        "by sex": curve["other_sex"],
        "in blocks": any(stated["blocks"] for stated in parameters),
        "varying yearly": any(stated["deviations"] or stated["link"] for stated in parameters),
    }
    return ", ".join(filter(traits.get, traits))


def fleets(results: StockResults) -> Table:
    def weight(samples: Tree | None) -> str:
        if not samples:
            return ""
        factor = number(samples["multiplier"] * samples["weight"], 2)
        return f"{factor}, Dirichlet" if samples["dirichlet"] else factor

    rows = [
        [
            name,
            _curve(fleet["length_selectivity"]),
            _curve(fleet["age_selectivity"]),
            weight(fleet["lengths"]),
            weight(fleet["ages"]),
        ]
        for name, fleet in results.assumptions["fleets"].items()
    ]
    headings = ["Fleet", "At length", "At age", "Weight on lengths", "Weight on ages"]
    return Table(
        "Each fleet's selectivity, and the weights on its samples.", headings, rows, "lllrr"
    )


def parameters(results: StockResults) -> Table:
    def label(path: str) -> str:
        parts = (part for part in path.split(".") if part not in _LEFT_UNSAID)
        return ", ".join(parts).replace("_", " ").replace(":", ", ")

    rows = [
        [
            label(row["name"]),
            number(row["value"], 4),
            "at a bound" if row["is_at_a_bound"] else number(row["se"], 2),
            f"{setting(row['lower'])} to {setting(row['upper'])}",
        ]
        for row in results.base.summary["stated_parameters"]
    ]
    caption = "The estimated parameters, besides the yearly deviations. A year starts a block."
    return Table(caption, ["Parameter", "Estimate", "Standard error", "Bounds"], rows, "lrrr")


def sensitivity(results: StockResults) -> Table | None:
    headings = {"depletion": "Depletion", "spawning_biomass": "Spawning biomass", "r0": "R₀"}
    headings |= {"natural_mortality": "M", "yield_target": "Target yield", "objective": "Objective"}
    return tables.sensitivity_table(results, headings)


TABLES = (
    coverage,
    assumptions,
    fleets,
    parameters,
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
