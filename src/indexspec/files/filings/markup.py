"""The text of an HTML or inline XBRL document."""

import html
import io
import re

from indexspec.files.filings.storage import UnreadableError
from indexspec.model.errors import missing_extra

MAX_DEPTH = 2000
"""How deep elements may nest. Old filings leave many a font element open."""

# fmt: off
_BLOCKS = frozenset({
    "address", "article", "aside", "blockquote", "body", "br", "caption", "center", "dd", "details",
    "dialog", "dir", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "h1",
    "h2", "h3", "h4", "h5", "h6", "header", "hr", "html", "legend", "li", "main", "menu", "nav",
    "ol", "option", "p", "page", "pre", "section", "summary", "table", "tbody", "td", "tfoot", "th",
    "thead", "tr", "ul",
})
# fmt: on
# These are all the text a head has. The head itself is not listed, since the parser leaves visible
# text inside one that is never closed.
_HIDDEN = frozenset({"title", "script", "style", "ix:header"})
# Appended to each document: a parser that does not report it has lost text on the way.
_LAST = "indexspec-end-of-document"

_TAG = re.compile(r"<(?:!doctype\s+html|html|body|div|p|br|font|span|td|h[1-6])[\s/>]", re.I)
_END_TAG = re.compile(r"</(?:html|body|div|p|font|span|td)>", re.I)
_BEGINS_WITH_TAG = re.compile(r"\s*<")
_CDATA = re.compile(r"<!\[CDATA\[(.*?)\]\]>|<!\[CDATA\[.*", re.S)
_XBRL_HEADER = re.compile(r"<(/?)ix:header\s*>", re.I)
# The parser ignores an end tag that closes nothing, though a browser breaks the line at these.
_BREAKING_END_TAG = re.compile(r"</(?=(?:p|br)\s*>)", re.I)
# Before 2.14, libxml2 stops at the end of the page and takes &#146; for a control character,
# where a browser reads on and shows an apostrophe.
_WINDOWS_1252_REFERENCE = re.compile(r"&#0{0,4}(?:12[89]|1[345][0-9]|x0{0,4}[89][0-9a-f]);", re.I)
_PAGE_END = re.compile(r"</(?:body|html)\s*>", re.I)
_FEED = 2**16


def is_html(document: str) -> bool:
    """Judged by content. Plain EDGAR text has tags too (PAGE, TABLE), but none of these."""
    return bool(
        _TAG.search(document) and (_BEGINS_WITH_TAG.match(document) or _END_TAG.search(document))
    )


def html_text(document: str) -> str:
    """What a reader sees. Words break at block elements only, so <b>air</b>craft is one word."""
    try:
        from lxml import etree
    except ImportError:
        raise missing_extra("lxml", "filings") from None

    slashes = _XBRL_HEADER.findall(document)
    if slashes.count("") > slashes.count("/"):
        raise UnreadableError("its ix:header is never closed, which hides the text after it")
    content = f"<html>{_prepared(document)}<{_LAST}></{_LAST}>".encode(errors="replace")
    collector = _Collector()
    parser = etree.HTMLParser(target=collector, encoding="utf-8", huge_tree=True)  # type: ignore[call-overload]
    try:
        for start in range(0, len(content), _FEED):
            parser.feed(content[start : start + _FEED])
        text: str = parser.close()
    except etree.LxmlError as error:
        raise UnreadableError(f"its HTML cannot be parsed ({error})") from None
    if not collector.reached_end:
        raise UnreadableError("its HTML ends inside a tag, comment, title, script or style")
    return text


def _prepared(document: str) -> str:
    # An HTML parser would take CDATA, which is text in XHTML, for a comment.
    document = _CDATA.sub(_escaped, document).replace("\0", " ")
    document = _WINDOWS_1252_REFERENCE.sub(lambda found: html.unescape(found[0]), document)
    return _BREAKING_END_TAG.sub("\n</", _PAGE_END.sub("\n", document))


def _escaped(section: re.Match[str]) -> str:
    if section[1] is None:
        raise UnreadableError("its HTML ends inside a CDATA section")
    return html.escape(section[1])


class _Collector:
    """Receives the parser's events, so that no tree is built."""

    def __init__(self) -> None:
        self._text = io.StringIO()
        self._depth = 0
        self._hidden = 0
        self.reached_end = False

    def start(self, tag: str, _attributes: object) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise UnreadableError(f"its HTML nests deeper than the limit of {MAX_DEPTH} elements")
        if tag in _BLOCKS:
            self.data("\n")
        elif tag in _HIDDEN:
            self._hidden += 1
        elif tag == _LAST:
            self.reached_end = not self._hidden

    def end(self, tag: str) -> None:
        self._depth -= 1
        if tag in _BLOCKS:
            self.data("\n")
        elif tag in _HIDDEN:
            self._hidden -= 1

    def data(self, text: str) -> None:
        if not self._hidden:
            self._text.write(text)

    def close(self) -> str:
        return self._text.getvalue()
