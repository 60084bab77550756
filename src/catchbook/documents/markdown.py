"""Turning plain text and tables into Markdown that shows them exactly."""

import json
import re
from collections.abc import Mapping
from typing import Any

# Quarto expands {{< … >}} even when it is escaped. An invisible joiner between the braces stops it.
JOINER = "\u2060"
_ACTIVE = re.compile(r"""[\\`*_{}\[\]<>#$@~^|&!"':+=-]|\.(?=\.)""")
_UNBROKEN_ROWS = 24  # a table this short stays on one page of the PDF
# Pandoc passes these on bare, and typst then starts a list or a heading.
_TYPST_MARKER = re.compile(r"([-+/]|=+|\d+\.)(\s|$)")
_LIST_MARKER = re.compile(r"^(\(?\w{1,9})([.)])(?=\s|$)")


class Markdown(str):
    """Text that is already Markdown, and is not to be escaped."""


def without_shortcodes(text: str) -> str:
    return re.sub(r"\{(?=\{)|(?<=>)\}(?=\})", lambda match: match[0] + JOINER, text)


def escape(text: object) -> Markdown:
    if isinstance(text, Markdown):
        return text
    flat = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", str(text)).split())
    flat = without_shortcodes(re.sub(r"(?<=\w)'(?=\w)", "’", flat))
    flat = JOINER + flat if _TYPST_MARKER.match(flat) else flat
    escaped = _ACTIVE.sub(lambda match: f"\\{match[0]}", flat)
    return Markdown(_LIST_MARKER.sub(r"\1\\\2", escaped))


def header_value(text: object) -> Markdown:
    """Text for the YAML header, where it is read as Markdown after being read as YAML."""
    return Markdown(json.dumps(escape(text), ensure_ascii=False))


def figure(name: str, entry: Mapping[str, str]) -> Markdown:
    alt = re.sub(r'["\\{}<>&]', "", entry["alt"])
    attributes = f'#fig-{name} fig-alt="{alt}" width=100%'
    return Markdown(f"![{escape(entry['caption'])}](figures/{name}.png){{{attributes}}}")


def alt_texts(document: str) -> dict[str, str]:
    """The alt text of each `figure` in a document, by its file."""
    return dict(re.findall(r'\]\((figures/[^)]+)\)\{#fig-\S+ fig-alt="([^"]*)"', document))


def table(name: str, entry: Mapping[str, Any]) -> Markdown:
    """A pipe table. The dashes under the headings set the columns' relative widths."""
    rules = []
    for n, side in enumerate(entry["alignment"]):
        longest_word = max(map(len, entry["headings"][n].split()), default=0)
        width = max(longest_word, min(max(len(row[n]) for row in entry["rows"]), 44)) + 4
        # Pandoc heeds the widths only on a long line, hence three dashes a character.
        rules.append(f":{'---' * width}" if side == "l" else f"{'---' * width}:")
    lines = [map(escape, entry["headings"]), rules, *(map(escape, row) for row in entry["rows"])]
    body = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
    body = re.sub(r"(thousand|million|billion) t\b", "\\1\u00a0t", body)
    text = f"{body}\n\n: {escape(entry['caption'])} {{#tbl-{name}}}"
    if len(entry["rows"]) <= _UNBROKEN_ROWS:
        opening = "#block(width: 100%, breakable: false)["
        closing = "]"
        text = f"```{{=typst}}\n{opening}\n```\n\n{text}\n\n```{{=typst}}\n{closing}\n```"
    return Markdown(text)
