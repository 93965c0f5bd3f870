"""Holding a user's copy of a guideline against its register."""

import re
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path

from indexspec.audit.document.copy import Copy
from indexspec.audit.document.fingerprints import fingerprint
from indexspec.audit.document.furniture import page_furniture
from indexspec.audit.document.locating import Located, locate
from indexspec.audit.document.pairing import Entry, entries
from indexspec.audit.document.reading import read_text
from indexspec.audit.document.results import DocumentCheck, Passage
from indexspec.audit.document.ties import Tie, Ties, load_ties
from indexspec.audit.document.wording import blanked, readable
from indexspec.files.documents import blamed_on
from indexspec.files.specs import index_names, load_register
from indexspec.model.errors import InputError, Source

_LONGEST = 2_000_000
# Guidelines of one publisher share their legal text, and sibling indices many of their rules.
_LEAST_SHARE, _SURE_SHARE = 0.1, 0.5


def check_document(index: str | PathLike[str], file: str | PathLike[str]) -> DocumentCheck:
    """Hold a copy of an index's guideline, as text or PDF, against the passages of its register."""
    try:
        text = read_text(Path(file))
    except InputError as error:
        raise type(error)(error.cause, Source(file=str(file)), error.remedy) from None
    return check_text(index, text, file=str(file))


def check_text(index: str | PathLike[str], text: str, *, file: str = "the text") -> DocumentCheck:
    """As `check_document`, for a text at hand. A form feed in it begins a page."""
    register = load_register(index)
    ties = load_ties(register.guideline)
    with blamed_on(file):
        if len(text) > _LONGEST:
            raise InputError(f"has more than {_LONGEST:,} characters, too many for a guideline")
        copy, located, ignored = _without_furniture(re.sub(r"\r\n?", "\n", text), ties)
        if not copy.characters:
            raise InputError("there is no text in it", remedy="Give a copy of the guideline")
    share = _share(copy, located, ties)
    resembles = "" if share >= _SURE_SHARE else _other_guideline(copy, register.guideline)
    found = entries(copy, ties.passages, located)
    return DocumentCheck(
        index=register.guideline,
        title=register.title,
        version=register.version,
        file=file,
        passages=tuple(_passages(copy, ties.passages, found)),
        expected=len(ties.passages),
        ignored=ignored,
        is_other_document=bool(resembles) or share < _LEAST_SHARE,
        resembles=resembles,
    )


def _without_furniture(text: str, ties: Ties) -> tuple[Copy, Located, tuple[str, ...]]:
    """What the first search leaves over shows which lines are the page's own."""
    copy = Copy(text)
    spans = [copy.in_text(span) for header in ties.page_headers for span in copy.find(header)]
    if spans:
        copy = Copy(blanked(text, spans))
    located = locate(copy, ties.passages)
    if furniture := page_furniture(copy, ties.passages, located):
        copy = Copy(blanked(copy.text, furniture))
        located = locate(copy, ties.passages)
    ignored = (readable(text[slice(*span)]) for span in sorted([*spans, *furniture]))
    return copy, located, tuple(ignored)


def _share(copy: Copy, located: Located, ties: Ties) -> float:
    """How much the two have in common, as a part of the shorter: a copy may be an excerpt."""
    shorter = min(len(copy.characters), sum(tie.length for tie in ties.passages))
    return sum(end - start for start, end in located.spans) / shorter


def _other_guideline(copy: Copy, own: str) -> str:
    others = (load_ties(name) for name in index_names() if name != own)
    alike = (x for x in others if _share(copy, locate(copy, x.passages), x) >= _SURE_SHARE)
    return next((ties.guideline for ties in alike), "")


def _passages(copy: Copy, ties: Sequence[Tie], found: Sequence[Entry]) -> Iterator[Passage]:
    known = [None if entry.number is None else ties[entry.number] for entry in found]
    before, after = _nearest_clauses(known), _nearest_clauses(known[::-1])[::-1]
    section = ""
    for place, ((span, status, _), tie) in enumerate(zip(found, known, strict=True)):
        text = "" if status == "gone" else copy.quoted(span)
        mark = tie.fingerprint if tie and not text else fingerprint(copy.characters[slice(*span)])
        if tie and text and tie.layout == "heading":
            section = text
        line, page = copy.place(span[0])
        yield Passage(
            status=status,
            text=text,
            layout=tie.layout if tie else "row" if "\t" in text else "paragraph",
            level=tie.level if tie else 0,
            clauses=tie.clauses if tie else tuple(dict.fromkeys(before[place] + after[place])),
            reason=tie.reason if tie else "",
            section=section,
            line=line,
            page=page,
            fingerprint=mark,
        )


def _nearest_clauses(ties: Sequence[Tie | None]) -> list[tuple[str, ...]]:
    """At each place, the clauses of the latest passage under the same heading that has any."""
    nearest: list[tuple[str, ...]] = [()]
    for tie in ties:
        nearest.append(
            tie.clauses if tie and (tie.clauses or tie.layout == "heading") else nearest[-1]
        )
    return nearest[1:]
