"""The documents inside a full EDGAR submission."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from indexspec.files.filings.storage import UnreadableError

_ENVELOPE = re.compile(r"<(SEC-DOCUMENT|IMS-DOCUMENT|SUBMISSION)>", re.I)
_HEADER = re.compile(r"\s*(?:-----BEGIN PRIVACY-ENHANCED MESSAGE|<(?:SEC|IMS)-HEADER>)", re.I)
_DOCUMENT = re.compile(r"<DOCUMENT>\s*+<TYPE>([^\r\n<]*)", re.I)
_TEXT = re.compile(r"<TEXT>", re.I)
_END = re.compile(r"</TEXT>\s*+</DOCUMENT>", re.I)
_OPENING = 2**16  # characters in which a submission shows itself
_CUT_SHORT = "the submission is cut short"


class Document(NamedTuple):
    """One part of a submission. `kind` is its TYPE: 10-K, EX-21, GRAPHIC."""

    kind: str
    content: str


def is_submission(text: str) -> bool:
    """Also true of a single document that EDGAR serves in its DOCUMENT wrapper."""
    opening = text[:_OPENING]
    return bool(_HEADER.match(opening) or _ENVELOPE.search(opening) or _DOCUMENT.search(opening))


def documents(submission: str) -> Iterator[Document]:
    """The main document, then each attachment. A submission must be whole to its last tag."""
    heading = _DOCUMENT.search(submission)
    if heading is None:
        raise UnreadableError(f"{_CUT_SHORT}: it has no document")
    envelope = _ENVELOPE.search(submission, 0, heading.start())
    while heading:
        kind = heading[1].strip().upper()
        following = _DOCUMENT.search(submission, heading.end())
        limit = following.start() if following else len(submission)
        text = _TEXT.search(submission, heading.end(), limit)
        end = _END.search(submission, text.end(), limit) if text else None
        if text is None or end is None:
            raise UnreadableError(f"{_CUT_SHORT}: its {kind[:20]!r} document has no end")
        between = submission[end.end() : limit].upper()
        if "<DOC" in between or "</DOCUMENT>" in between:
            raise UnreadableError(f"{_CUT_SHORT}: the document after {kind[:20]!r} is incomplete")
        if envelope and not following and f"</{envelope[1].upper()}>" not in between:
            raise UnreadableError(f"{_CUT_SHORT}: </{envelope[1]}> is missing")
        yield Document(kind, submission[text.end() : end.start()])
        heading = following
