"""What a build says while it runs and when it ends, in place of Snakemake's own account."""

from catchbook.pipeline.snakemake_internals import Snakemake
from catchbook.pipeline.view.handler import BuildView


def show(snakemake: Snakemake) -> BuildView | None:
    """Anyone who has asked Snakemake for particular output gets that instead."""
    terminal = snakemake.terminal()
    if terminal is None or snakemake.wants_own_output:
        return None
    view = BuildView(snakemake, terminal.stream)
    terminal.addFilter(view.passes)
    return view
