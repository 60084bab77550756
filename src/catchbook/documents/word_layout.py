"""What renderers leave undone in DOCX: sizes at which wide tables fit, and Quarto's alt text."""

import io
import re
import zipfile
from collections.abc import Callable, Mapping
from xml.sax.saxutils import quoteattr

# A4 with 20 mm margins, in twentieths of a point.
_PAGE = (
    '<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1020" w:right="1134" w:bottom="1020" '
    'w:left="1134" w:header="567" w:footer="567" w:gutter="0"/>'
)
_BODY_HALF_POINTS = 20
_TABLE_HALF_POINTS = 16


def _size(half_points: int) -> str:
    return f'<w:sz w:val="{half_points}"/>'


def _styles(xml: str) -> str:
    xml = re.sub(
        r"(<w:rPrDefault>.*?)<w:sz [^>]*>",
        rf"\1{_size(_BODY_HALF_POINTS)}",
        xml,
        count=1,
        flags=re.DOTALL,
    )
    # Table cells, like tight lists, have the style Compact.
    small = f"<w:rPr>{_size(_TABLE_HALF_POINTS)}</w:rPr>"
    return re.sub(
        r'(w:styleId="Compact".*?)(</w:style>)', rf"\1{small}\2", xml, count=1, flags=re.DOTALL
    )


def _document(xml: str) -> str:
    if "<w:pgSz" in xml:
        return xml
    return re.sub(r"<w:sectPr\s*/>", "<w:sectPr></w:sectPr>", xml).replace(
        "</w:sectPr>", f"{_PAGE}</w:sectPr>"
    )


def _described(xml: str, alt_texts: Mapping[str, str]) -> str:
    """Pandoc notes each picture's file in it, after the place for its description."""

    def describe(match: re.Match[str]) -> str:
        alt = alt_texts.get(match["file"])
        if alt is None or re.search(r'descr="[^"]', match["attributes"]):
            return match[0]
        attributes = match["attributes"].replace(' descr=""', "")
        return f"<wp:docPr descr={quoteattr(alt)}{attributes}{match['rest']}"

    picture = (
        r"<wp:docPr(?P<attributes>[^>]*>)"
        r'(?P<rest>.*?<pic:cNvPr[^>]* descr="(?P<file>[^"]*)")'
    )
    return re.sub(picture, describe, xml, flags=re.DOTALL)


def finished_docx(docx: bytes, alt_texts: Mapping[str, str]) -> bytes:
    edits: dict[str, Callable[[str], str]] = {
        "word/styles.xml": _styles,
        "word/document.xml": lambda xml: _described(_document(xml), alt_texts),
    }
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(docx)) as source, zipfile.ZipFile(result, "w") as target:
        for entry in source.infolist():
            content = source.read(entry)
            if entry.filename in edits:
                content = edits[entry.filename](content.decode()).encode()
            if entry.filename.endswith(".png"):  # which is compressed already
                entry.compress_type = zipfile.ZIP_STORED
            target.writestr(entry, content)
    return result.getvalue()
