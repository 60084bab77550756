"""The one place where bytes from a user's file become text."""

import codecs
from dataclasses import dataclass
from pathlib import Path

from catchbook.errors import InputError
from catchbook.settings import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Decoded:
    text: str
    assumed_encoding: str | None
    """Set when the file is not Unicode and names no encoding."""


def require_file(path: Path) -> None:
    if not path.is_file():
        cause = "this is a folder, not a file" if path.is_dir() else "there is no such file"
        raise InputError(path, "", cause)
    if path.stat().st_size > limits.FILE_BYTES:
        raise InputError(path, "", f"the file is over the limit of {limits.FILE_BYTES:,} bytes")


def read_text(path: Path, encoding: str | None = None) -> Decoded:
    """Read a text file however it was saved, with every line end as a newline."""
    require_file(path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(path, "", f"the file cannot be read ({error.strerror})") from None
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding)
    if encoding is None and b"\0" in content[:4096]:
        encoding = _wide_encoding(path, content)
    assumed = None
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"this is not valid {encoding}; the file may be cut short"
            raise InputError(path, f"byte {error.start}", cause) from None
        # Digits are the same in every legacy code page, so this can misread only names.
        text = content.decode("cp1252", errors="replace")
        assumed = "Windows-1252"
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(text, assumed)


def _wide_encoding(path: Path, content: bytes) -> str:
    from charset_normalizer import from_bytes

    wide = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
    for match in from_bytes(content[:4096], cp_isolation=wide, threshold=1.0):
        sample = str(match)
        if "\0" not in sample and sum(map(str.isascii, sample)) > 0.8 * len(sample):
            return match.encoding
    raise InputError(path, "", "this is not a text file")
