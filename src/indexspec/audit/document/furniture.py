"""Telling a copy's page headers, footers and page numbers from its text."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from indexspec.audit.document.copy import Copy
from indexspec.audit.document.locating import Located, coverage
from indexspec.audit.document.ties import Tie
from indexspec.audit.document.wording import Span

_PAGE = r"(?:page|seite|p\.)\d{1,3}(?:(?:of|von|/)\d{1,3})?"
_PAGE_NUMBER = re.compile(rf"[-\[(]?(?:{_PAGE}|\d{{1,3}}(?:(?:of|/)\d{{1,3}})?)[-\])]?")
_WITH_PAGE_NUMBER = re.compile(rf"{_PAGE}.{{0,80}}(?<![.,;:])|.{{0,80}}{_PAGE}")
_MARGIN = 4  # lines at the top and the bottom of a page
_LONGEST = 200  # significant characters of a header
_SHORTEST_PAGE = 200


class _Line(NamedTuple):
    in_text: Span
    position: int
    key: str
    in_margin: bool
    is_known: bool


def page_furniture(copy: Copy, ties: Sequence[Tie], located: Located) -> list[Span]:
    """The lines, as offsets in the text, that belong to the page and to no known passage."""
    headings = {
        copy.characters[slice(*span)].casefold()
        for number, span in located.in_order.items()
        if ties[number].layout == "heading"
    }
    alike: dict[str, list[_Line]] = defaultdict(list)
    for line in _lines(copy, coverage(copy, located.spans)):
        alike[re.sub(r"\d+", "0", line.key)].append(line)
    furniture = []
    for lines in alike.values():
        unknown = [line for line in lines if line.in_margin and not line.is_known]
        recurs = 2 * len(unknown) > len(lines) and _recurs_by_page(copy, unknown)
        furniture += [
            line.in_text
            for line in unknown
            if recurs
            or line.key in headings
            or _PAGE_NUMBER.fullmatch(line.key)
            or _WITH_PAGE_NUMBER.fullmatch(line.key)
        ]
    return sorted(furniture)


def _lines(copy: Copy, known: bytearray) -> Iterator[_Line]:
    """In a text without form feeds, any line may be at the edge of a page."""
    pages = list(re.finditer(r"[^\f]+", copy.text))
    for page in pages:
        lines = list(re.compile(r"\S[^\n]*").finditer(copy.text, *page.span()))
        for number, line in enumerate(lines):
            span = copy.without_marks((copy.at(line.start()), copy.at(line.end())))
            if span and span[1] - span[0] <= _LONGEST:
                in_margin = len(pages) == 1 or not _MARGIN <= number < len(lines) - _MARGIN
                key = copy.characters[slice(*span)].casefold()
                yield _Line(line.span(), span[0], key, in_margin, all(known[slice(*span)]))


def _recurs_by_page(copy: Copy, lines: Sequence[_Line]) -> bool:
    """Whether like lines stand pages apart through the document, differing only in a rising number.

    New rules that look alike, such as the rows of a table, stand together.
    """
    feeds, length = copy.text.count("\f"), len(copy.characters)
    # Without pages to go by, one new sentence in a few sections must not pass for a footer.
    is_sentence = lines[0].key.endswith((".", ",", ";", ":"))
    if len(lines) < (2 if feeds else 6 if is_sentence else 3):
        return False
    steps = [later.position - line.position for line, later in pairwise(lines)]
    shortest = min(_SHORTEST_PAGE, length / (feeds + 1) / 2)
    apart = 2 * sum(step >= shortest for step in steps) > len(steps)
    throughout = 3 * sum(steps) >= length or len(lines) > feeds > 0
    numbers = zip(*(map(int, re.findall(r"\d+", line.key)) for line in lines), strict=True)
    counts_pages = all(list(column) == sorted(column) for column in numbers)
    return apart and throughout and counts_pages
