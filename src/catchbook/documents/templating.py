"""Jinja2 set up so that every value is escaped unless it is known to be Markdown."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from catchbook import wording
from catchbook.bundle import template_folders
from catchbook.documents.markdown import Markdown, escape, header_value
from catchbook.notices import listed


def environment(html: bool = False) -> Environment:
    jinja = Environment(
        loader=FileSystemLoader(template_folders(Path())),
        undefined=StrictUndefined,
        autoescape=html,
        finalize=None if html else escape,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        # Jinja's own {# would clash with Quarto's {#sec-…}.
        comment_start_string="{##",
        comment_end_string="##}",
    )
    jinja.filters |= {
        "number": wording.number,
        "percent": wording.percent,
        "probability": wording.probability,
        "input_label": wording.input_label,
        "symbol": wording.symbol,
        "setting": wording.setting,
        "listed": listed,
        "header": header_value,
        "markdown": Markdown,
    }
    return jinja
