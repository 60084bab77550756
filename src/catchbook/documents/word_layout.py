"""Page and type sizes for DOCX. At the renderers' defaults, numbers in wide tables break in two."""

import io
import re
import zipfile

# A4 with 20 mm margins, in twentieths of a point.
_PAGE = (
    '<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1020" w:right="1134" w:bottom="1020" '
    'w:left="1134" w:header="567" w:footer="567" w:gutter="0"/>'
)
_BODY_HALF_POINTS, _TABLE_HALF_POINTS = 20, 16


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


def with_page_layout(docx: bytes) -> bytes:
    edits, result = {"word/styles.xml": _styles, "word/document.xml": _document}, io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(docx)) as source, zipfile.ZipFile(result, "w") as target:
        for entry in source.infolist():
            content = source.read(entry)
            if entry.filename in edits:
                content = edits[entry.filename](content.decode()).encode()
            target.writestr(entry, content)
    return result.getvalue()
