"""Users' own Markdown, and the images that it shows."""

import re
from pathlib import Path
from urllib.parse import unquote

from catchbook.documents.markdown import without_shortcodes
from catchbook.errors import InputError
from catchbook.results.storage import file_checksum
from catchbook.settings.text_files import read_text

_IMAGE = re.compile(r"(!\[[^\]]*\]\()<?([^)>\"]+?)>?(\s+\"[^\"]*\")?\)")
_SHORTCODE_MARK = re.compile(r"\{\{+<|>\}\}+")


def read_prose(path: Path) -> tuple[str, dict[str, Path]]:
    """The text, and its images by the names they get beside the document."""
    text = read_text(path).text
    images = {}

    def renamed(match: re.Match[str]) -> str:
        image = path.parent / unquote(match[2])
        if not image.is_file():
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(path, f"line {line}", f"there is no image file {match[2]} beside it")
        name = f"images/{file_checksum(image)[:12]}{image.suffix}"
        images[name] = image
        return f"{match[1]}{name}{match[3] or ''})"

    # Only at a shortcode's own marks, because maths has doubled braces too.
    shown = _SHORTCODE_MARK.sub(lambda mark: without_shortcodes(mark[0]), _IMAGE.sub(renamed, text))
    return shown.strip(), images
