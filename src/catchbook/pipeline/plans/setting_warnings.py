"""Warnings about a stock's settings as a whole, across all of its runs."""

from collections.abc import Iterator

from catchbook.pipeline.stock_files import StockFile
from catchbook.settings.idle import idle_settings

_ODD_CATCH = 50


def setting_warnings(file: StockFile, largest_catch: float | None) -> Iterator[str]:
    runs = file.sensitivity
    base = file.base.settings
    in_runs = [dict(idle_settings(run.settings)) for run in runs]
    for path, reason in idle_settings(base):
        written = any(path in part.lines for part in file.chain)
        if written and all(path in idle for idle in in_runs):
            yield f"The setting {'.'.join(path)} has no effect, as {reason}."
    for run in runs:
        if not run.from_base and run.settings == base:
            yield f"The sensitivity run {run.name} has no effect, as it changes no setting."
    most = max(base.projections.catches or [0]) if "projections" in base.analyses else 0
    if most and largest_catch and not 1 / _ODD_CATCH < most / largest_catch < _ODD_CATCH:
        yield (
            f"The setting projections.catches reaches {most:,.10g}, but the largest catch so far "
            f"is about {float(f'{largest_catch:.2g}'):,.10g} in the biomass unit. Check its unit."
        )
