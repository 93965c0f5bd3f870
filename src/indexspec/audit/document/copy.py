"""A copy's text beside its significant characters. A span counts those characters."""

import re
from bisect import bisect_left, bisect_right

from indexspec.audit.document.fingerprints import Finder
from indexspec.audit.document.wording import MARKS, Span, readable, wording_of

_ABBREVIATIONS = ("Art", "No", "Inc", "Co", "Corp", "Ltd", "Tel", "vs", "cf", "Mr", "Ms", "Dr")
_NO_ABBREVIATION = "".join(rf"(?<!\b{word}\.)" for word in _ABBREVIATIONS)
_CLOSERS = r"""(?:[)"'\u201d\u2019*]|</\w+>)*"""
_FULL_STOP = re.compile(rf"[.!?:;]{_CLOSERS}\s*$")
_NUMBERING = re.compile(r"[-\s#*\u2022]*(?:[\d.]+|[a-z]|[ivx]+)\.\s+")
_BREAK = re.compile(
    rf"(?:[.!?](?<!\.[A-Za-z]\.){_NO_ABBREVIATION}"
    rf"""{_CLOSERS}\s+(?=[("'\u201c\u2018*]*[A-Z])"""
    r"|\n[^\S\n]*\n(?=\s{0,20}[^a-z\s])|\n(?=[^\S\n]*[-\u2022] )|\t[^\t\n]*\n)"
)


def sentence_starts(text: str) -> list[int]:
    """The offsets at which a further sentence, paragraph, list item or row seems to begin."""
    starts = [0]
    for match in _BREAK.finditer(text):
        if not _NUMBERING.fullmatch(text, starts[-1], match.end()):
            starts.append(match.end())
    return starts[1:]


class Copy:
    """A text to find passages in."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.characters, self._offsets = wording_of(text)
        self.find = Finder(self.characters).spans
        self._lines = [match.start() for match in re.finditer("\n", text)]
        self._pages = [match.start() for match in re.finditer("\f", text)]

    def in_text(self, span: Span) -> Span:
        """The offsets in the text of a span's first character, and after its last."""
        return self._offsets[span[0]], self._offsets[span[1] - 1] + 1

    def at(self, offset: int) -> int:
        """The first significant character at or after an offset in the text."""
        return bisect_left(self._offsets, offset)

    def between(self, position: int) -> str:
        """The text that does not count before a significant character. Each end is a line break."""
        if not 0 < position < len(self.characters):
            return "\n"
        return self.text[self._offsets[position - 1] + 1 : self._offsets[position]]

    def splits_word(self, position: int) -> bool:
        """Whether a passage that began or ended here would cut a word or number in two."""
        return not self.between(position) and self.characters[position - 1 : position + 1].isalnum()

    def ends_sentence(self, position: int) -> bool:
        """Whether punctuation closes what stands before a position."""
        return bool(_FULL_STOP.search(self.characters[max(0, position - 4) : position]))

    def before_marks(self, position: int) -> int:
        """The position before any bullets that precede this one."""
        while position and self._is_mark(position - 1):
            position -= 1
        return position

    def without_marks(self, span: Span) -> Span | None:
        """A span less the bullets at its ends; None if it holds nothing else."""
        start, end = span
        while start < end and self._is_mark(start):
            start += 1
        return (start, self.before_marks(end)) if start < end else None

    def sentences(self, span: Span) -> list[Span]:
        """A span divided as well as its punctuation and lines allow."""
        first, last = self.in_text(span)
        cuts = [self.at(first + start) for start in sentence_starts(self.text[first:last])]
        parts = map(self.without_marks, zip([span[0], *cuts], [*cuts, span[1]], strict=True))
        return [part for part in parts if part]

    def quoted(self, span: Span) -> str:
        """A span's text, with the quotation marks and dollar signs that cling to it."""
        first, last = self.in_text(span)
        before = self.between(span[0]) if span[0] else self.text[:first]
        after = self.between(span[1]) if span[1] < len(self.characters) else self.text[last:]
        opening, closing = re.split(r"\s", before)[-1], re.split(r"\s", after)[0]
        return readable(opening + self.text[first:last] + closing)

    def place(self, position: int) -> tuple[int, int | None]:
        """The line of a position and, if the text has pages, its page."""
        offset = self._offsets[min(position, len(self._offsets) - 1)]
        page = bisect_right(self._pages, offset) + 1 if self._pages else None
        return bisect_right(self._lines, offset) + 1, page

    def _is_mark(self, position: int) -> bool:
        """A dash is a bullet, unless it is the sign of a number or opens a formula."""
        if self.characters[position] not in MARKS:
            return False
        following = self.characters[position + 1 : position + 2]
        signs_number = following.isdigit() and not self.between(position + 1)
        return not (signs_number or self.between(position).endswith("$"))
