"""From a user's text or PDF file to its text, with a form feed between pages."""

import io
import logging
from pathlib import Path

from indexspec.files.documents import document_bytes
from indexspec.files.packing import wide_encoding
from indexspec.model.errors import InputError, missing_extra

_MOST_PAGES = 1000
_REMEDY = "Give the guideline as plain text in UTF-8, or as a PDF"


def read_text(path: Path) -> str:
    """The text of a file. Its content tells whether it is a PDF; its name does not."""
    content = document_bytes(path)
    text = _pdf_text(content) if b"%PDF-" in content[:1024] else decoded(content)
    if text is None:
        raise InputError("this is neither text nor a PDF", remedy=_REMEDY)
    return text


def decoded(content: bytes) -> str | None:
    """Text in UTF-16, UTF-8 or Windows-1252; None if the bytes are none of these."""
    marked = wide_encoding(content)
    if not marked and content[:400].count(0) > len(content[:400]) // 3:
        marked = "utf-16-le" if content[0] else "utf-16-be"
    for encoding in [marked] if marked else ["utf-8-sig", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    return None


def _pdf_text(content: bytes) -> str:
    try:
        import pypdf
    except ImportError:
        raise missing_extra("pypdf", "pdf") from None
    # Without a handler, Python would print the reader's remarks on every oddity of the file.
    if not (log := logging.getLogger("pypdf")).handlers:
        log.addHandler(logging.NullHandler())
    try:
        pages = pypdf.PdfReader(io.BytesIO(content)).pages
        texts = [page.extract_text() for page in pages] if len(pages) <= _MOST_PAGES else None
    except pypdf.errors.FileNotDecryptedError:
        raise InputError("the PDF needs a password", remedy="Save a copy without one") from None
    except Exception as error:  # a damaged file can fail in any part of the reader
        remedy = "Fetch it again, or save it as text"
        raise InputError(f"the PDF cannot be read ({error})", remedy=remedy) from None
    if texts is None:
        raise InputError(f"the PDF has more than {_MOST_PAGES} pages")
    # A scanner may stamp its name or a number on each page.
    if not any(len(text.split()) > 12 for text in texts):
        remedy = "Give the publisher's own PDF, or run text recognition (OCR) on this one"
        raise InputError("the PDF has no text to compare, so it may be a scan", remedy=remedy)
    return "\n\f".join(texts)
