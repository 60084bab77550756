"""Jinja2 set up so that every value is escaped unless it is known to be Markdown."""

import math
from collections.abc import Mapping
from pathlib import Path

from jinja2 import Environment, FunctionLoader, StrictUndefined

from catchbook import wording
from catchbook.documents.markdown import Markdown, escape, header_value
from catchbook.settings.bundle import template_files
from catchbook.settings.text_files import read_text
from catchbook.wording import listed


def environment(
    sections: Mapping[str, Path] = {}, html: bool = False, project: Path = Path()
) -> Environment:
    files = template_files(project, sections)
    jinja = Environment(
        loader=FunctionLoader(lambda name: read_text(files[name]).text if name in files else None),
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
        "component_label": wording.component_label,
        "symbol": wording.symbol,
        "setting": wording.setting,
        "catch_limit": wording.catch_limit,
        "exp": math.exp,
        "listed": listed,
        "header": header_value,
        "italic": lambda text: Markdown(f"*{escape(text)}*"),
        "escaped": escape,
        "markdown": Markdown,
    }
    return jinja
