"""From a filing's characters to the text that is searched."""

import re
from collections.abc import Iterator

from indexspec.files.filings.markup import html_text, is_html
from indexspec.files.filings.storage import UnreadableError
from indexspec.files.filings.submission import documents, is_submission

# Pictures and archives, XBRL data (exhibits 100 to 104), and the pages EDGAR renders from it (XML).
_ATTACHMENT = re.compile(r"GRAPHIC|ZIP|EXCEL|PDF|XML|JSON|EX-10[0-4](?:\.[A-Z]+)?")
_PDF = re.compile(r"\s*(?:<PDF>|%PDF-)", re.I)
_OTHER_FORMAT = re.compile(r"\s*(?:PK\x03\x04|\{\\rtf|begin [0-7]{3} \S+\r?\n)")
_XML = re.compile(r"\s*<(?:\?xml|xbrl|xml>)", re.I)
_HTML_START = re.compile(r"<html[\s>]", re.I)
_HTML_END = re.compile(r"</(?:html|body)\s*>", re.I)
_SEC_WEB_PAGE = re.compile(r"<title>\s*(?:SEC\.gov \||Inline XBRL Viewer)", re.I)
_UUENCODED = re.compile(r"\nbegin [0-7]{3} [^\n]++\n(?:[ -`]*+\r?\n)*+end\b")
_LAYOUT_TAG = re.compile(r"</?(?:PAGE|TABLE|CAPTION|S|C|R|FN|F\d+)>", re.I)
_CONTROL_CODES = bytes([*range(9), *range(14, 26), *range(27, 32)])
_MOST_CONTROL_CODES = 0.01  # of all bytes; compressed data has a tenth, and text next to none


def searchable_texts(filing: str) -> Iterator[str]:
    """The text of the main document, then that of each exhibit."""
    filing = filing.removeprefix("\N{BYTE ORDER MARK}")
    if not is_submission(filing):
        text = _main_text(filing)
        _check_whole_page(filing)
        yield text
        return
    parts = documents(filing)
    main = next(parts)
    if _ATTACHMENT.fullmatch(main.kind):
        raise UnreadableError(f"the submission begins with an attachment ({main.kind})")
    yield _main_text(main.content)
    for kind, content in parts:
        if not _ATTACHMENT.fullmatch(kind) and not _foreign_format(content):
            yield _text(content, f"exhibit {kind[:20]!r}")


def _main_text(document: str) -> str:
    if found := _foreign_format(document):
        raise UnreadableError(f"the main document is {found}, not text or HTML")
    return _text(document, "the main document")


def _text(document: str, name: str) -> str:
    content = document.encode(errors="replace")
    control_codes = len(content) - len(content.translate(None, _CONTROL_CODES))
    if control_codes > _MOST_CONTROL_CODES * len(content):
        raise UnreadableError(f"{name} is binary or damaged, not text or HTML")
    del content
    if not is_html(document):
        return _LAYOUT_TAG.sub(" ", _UUENCODED.sub("\n", document))
    try:
        return html_text(document)
    except UnreadableError as error:
        raise UnreadableError(f"{name} cannot be read: {error}") from None


def _foreign_format(document: str) -> str | None:
    if _PDF.match(document):
        return "a PDF"
    if _XML.match(document) and not is_html(document):
        return "XML data"
    return "binary" if _OTHER_FORMAT.match(document) else None


def _check_whole_page(document: str) -> None:
    """Without a submission's envelope, only the page itself shows that a download failed."""
    start = _HTML_START.search(document)
    if not start or not is_html(document):
        return
    if _SEC_WEB_PAGE.search(document, start.end(), start.end() + 2**12):
        raise UnreadableError("it is a page of the SEC's website, saved in place of the filing")
    if not _HTML_END.search(document, start.end()):
        raise UnreadableError("its HTML is cut short: </body> and </html> are missing")
