"""What a build says while it runs and when it ends, in place of Snakemake's own account."""

import atexit
from typing import Any

from catchbook.pipeline.view.handler import BuildView


def show(workflow: Any) -> None:
    """Anyone who has asked Snakemake for particular output gets that instead."""
    asked = workflow.output_settings
    particular = ("printshellcmds", "verbose", "quiet", "dryrun", "debug_dag", "show_failed_logs")
    if asked.log_handler_settings or any(getattr(asked, name, None) for name in particular):
        return
    logger = workflow.logger_manager.logger
    for terminal in logger.handlers:
        if terminal.name == "DefaultStreamHandler" and workflow.is_main_process:
            view = BuildView(workflow, terminal.stream)
            terminal.addFilter(view.passes)
            atexit.register(view.finish)
