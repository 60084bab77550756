"""Retrospective analysis: each peel against the full fit, in the peel's own last year."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from catchbook.results.run import RunResult

QUANTITIES = ("spawning_biomass", "recruitment", "exploitation")
COLUMNS = ["peel", "converged", "year", "quantity", "value", "full_fit"]
COLUMNS += ["relative_difference", "unit"]


def retrospective(
    full: RunResult, peels: Sequence[RunResult]
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Mohn's rho, and every peel's series. Peels that did not converge stay out of rho."""
    reference = full.series[["year", "quantity", "value"]].rename(columns={"value": "full_fit"})
    quantities = QUANTITIES
    if full.yearly("exploitation").empty and not full.series.empty:
        quantities = (*QUANTITIES[:2], "fishing_mortality")
    tables = []
    records = []
    for number, peel in enumerate(peels, start=1):
        table = peel.series[peel.series["quantity"].isin(quantities)].merge(reference)
        # A closure has no exploitation to compare.
        table["relative_difference"] = table["value"] / table["full_fit"].where(lambda v: v > 0) - 1
        converged = peel.summary["converged"]
        last_year = peel.summary["last_year"]
        tables.append(table.assign(peel=number, converged=converged)[COLUMNS])
        final = table[table["year"] == last_year].set_index("quantity")["relative_difference"]
        records.append(
            {"peel": number, "last_year": last_year, "converged": converged, **final.to_dict()}
        )

    usable = [record for record in records if record["converged"] and full.summary["converged"]]
    rho = {}
    # A model without years still reports each, as null.
    reported = set(full.series["quantity"]) or QUANTITIES
    for quantity in (name for name in quantities if name in reported):
        differences = [record[quantity] for record in usable if pd.notna(record[quantity])]
        rho[quantity] = fmean(differences) if differences else None
    summary = {"mohns_rho": rho, "peels_used": len(usable), "peels": records}
    return summary, pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS)
