"""The state-space model's tables."""

from typing import Any

import pandas as pd

from catchbook.documents import advice_tables, tables
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import Display, number, setting, spans

from ..settings.fleets import AT_AGE, FISHERY

_PARAMETERS = {
    "q": "Catchability",
    "power": "Power of abundance",
    "sd": "Observation sd",
    "extra_sd": "Factor on the sd",
    "variance_link": "Power of the variance",
    "correlation_step": "Distance to the next age",
    "correlation_factor": "Correlation factor",
    "catch_multiplier": "Catch multiplier",
    "n_sd": "Process sd of log N",
    "f_sd": "Process sd of log F",
    "f_correlation": "Correlation of the steps in log F",
    "f_pattern_sd": "Pattern of F: sd",
    "f_pattern_persistence": "Pattern of F: persistence",
    "f_pattern_intercept": "Pattern of F: intercept",
    "f_level_sd": "Level of F: sd",
    "f_level_persistence": "Level of F: persistence",
    "f_level_intercept": "Level of F: intercept",
    "median_recruitment": "Median recruitment",
    "recruitment_persistence": "Autocorrelation of log recruits",
    "recruits_per_spawner": "Recruits per unit of SSB, at the origin",
    "density_dependence": "Density dependence",
    "breakpoint": "SSB at the breakpoint",
}


def coverage(results: StockResults) -> Table:
    data = results.data.tables
    extents = data["extents"].set_index("fleet")
    rows = []
    for name, values in [
        (FISHERY, data["catch"]),
        *data["indices_at_age"].groupby("index", sort=False),
    ]:
        index = results.assumptions["indices"].get(name)
        extent = extents.loc[name]
        ages = spans(range(extent["first_age"], extent["last_age"] + 1))
        measures = f"numbers at age {ages}{'+' if extent['plus_group'] else ''}"
        if index and index["measures"] != AT_AGE:
            measures = index["measures"].replace("-", " ")
        years = values["year"]
        period = f"{years.min()}–{years.max()}"
        rows.append([str(name) if index else "Catch", measures, period, str(len(values))])
    return Table("The data.", ["Series", "Of", "Period", "Values"], rows, "lllr")


def assumptions(results: StockResults) -> Table:
    assumed = results.assumptions
    biology = results.data.tables["biology"]
    rows = [
        (
            "natural_mortality",
            "Natural mortality",
            _mortality(assumed["natural_mortality"], biology),
        ),
        ("maturity", "Maturity", _range(biology, "maturity")),
        (
            "weight_at_age",
            f"Stock weight ({assumed['units']['weight']})",
            _range(biology, "stock_weight"),
        ),
        ("spawning_timing", "Share of M before spawning", _range(biology, "m_before_spawning")),
        (
            "fishing_before_spawning",
            "Share of F before spawning",
            _range(biology, "f_before_spawning"),
        ),
        *((f"fixed.{name}", name, setting(value)) for name, value in assumed["fixed"].items()),
    ]
    return tables.assumption_table(results, rows, unstated="The stock file")


def _mortality(given: Any, biology: pd.DataFrame) -> str:
    if isinstance(given, dict):
        return _range(biology.assign(mortality=given["factor"] * biology["mortality"]), "mortality")
    values = given if isinstance(given, list) else [given]
    return " to ".join(dict.fromkeys(setting(value) for value in (min(values), max(values))))


def _range(biology: pd.DataFrame, column: str) -> str:
    values = biology[column]
    text = " to ".join(dict.fromkeys(setting(value) for value in (values.min(), values.max())))
    changes = (values.groupby(biology["age"]).nunique() > 1).any()
    return f"{text}, by year" if changes else text


def estimates(results: StockResults) -> Table:
    table = results.base.estimates
    plain = Display(1, "")
    rows = []
    for row in table[table["quantity"].isin(_PARAMETERS)].fillna({"index": ""}).itertuples():
        is_held = results.base.summary["converged"] and pd.isna(row.se)
        span = "held" if is_held else plain.span(row.lower, row.upper)
        rows.append(
            [_PARAMETERS[row.quantity], str(row.index).replace(":", ", "), number(row.value), span]
        )
    headings = ["Parameter", "Of (fleet, ages or years)", "Estimate", f"{results.level} interval"]
    return Table("The fixed effects.", headings, rows, "llrr")


def sensitivity(results: StockResults) -> Table | None:
    headings = {"spawning_biomass": "SSB", "fishing_mortality": "Fbar", "recruitment": "Recruits"}
    return tables.sensitivity_table(results, {**headings, "objective": "Objective"})


def yearly_stock(results: StockResults) -> Table:
    headings = {"spawning_biomass": "SSB", "spawning_biomass±": "SSB"}
    headings |= {"recruitment": "Recruits", "recruitment±": "Recruits"}
    return tables.yearly_table(
        results, "The stock by year.", headings | {"total_biomass": "Biomass"}
    )


def yearly_fishery(results: StockResults) -> Table:
    headings = {
        "fishing_mortality": "Fbar",
        "fishing_mortality±": "Fbar",
        "catch": "Reported catch",
    }
    headings |= {"removed_biomass": "Fitted catch", "landed_biomass": "Fitted landings"}
    return tables.yearly_table(results, "The fishery by year.", headings)


TABLES = (
    coverage,
    assumptions,
    estimates,
    tables.objective,
    *advice_tables.TABLES,
    tables.retrospective,
    sensitivity,
    tables.published,
    yearly_stock,
    yearly_fishery,
)
