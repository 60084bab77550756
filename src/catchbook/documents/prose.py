"""Users' own Markdown, and the images that it shows."""

import re
from pathlib import Path
from urllib.parse import unquote

from catchbook.data.decoding import read_text
from catchbook.errors import InputError
from catchbook.storage import file_checksum

_IMAGE = re.compile(r"(!\[[^\]]*\]\()<?([^)>\"]+?)>?(\s+\"[^\"]*\")?\)")


def read_prose(path: Path) -> tuple[str, dict[str, Path]]:
    """The text, and its images by the names they get beside the document."""
    text, images = read_text(path).text, {}

    def renamed(match: re.Match[str]) -> str:
        image = path.parent / unquote(match[2])
        if not image.is_file():
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(path, f"line {line}", f"there is no image file {match[2]} beside it")
        name = f"images/{file_checksum(image)[:12]}{image.suffix}"
        images[name] = image
        return f"{match[1]}{name}{match[3] or ''})"

    return _IMAGE.sub(renamed, text).strip(), images
