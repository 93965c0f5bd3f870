"""The rules of text analysis, one step at a time."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from indexspec.methods.text.porter import stem
from indexspec.model.errors import InputError, missing_extra

STOP_WORDS = frozenset(
    "a an and are as at be but by for if in into is it no not of on or such that the their then"  # noqa: SIM905
    " there these they this to was will with".split()
)
"""The 33 stop words of Lucene's EnglishAnalyzer."""

_POSSESSIVES = ("'s", "\N{RIGHT SINGLE QUOTATION MARK}s", "\N{FULLWIDTH APOSTROPHE}s")
# Spaces, control characters and halves of surrogate pairs are never part of a word.
_BLANKS = re.compile("[\x00-\x20\xa0\ud800-\udfff]+")
# UAX #29 within ASCII, so that a copy installed without the extra can still verify itself.
_ASCII_WORD = re.compile(r"(?:\w|(?<=[A-Za-z])[.':](?=[A-Za-z])|(?<=\d)[.',;](?=\d))+")


class Term(NamedTuple):
    """A stem, and the number of words before it. Stop words count; symbols do not."""

    position: int
    stem: str


def words(text: str) -> tuple[str, ...]:
    """The segments of Unicode's UAX #29 that hold a letter or a decimal digit."""
    try:
        from unicode_segmentation_rs import unicode_words
    except ImportError:
        if not text.isascii():
            raise missing_extra("unicode-segmentation-rs", "filings") from None
        segments = _ASCII_WORD.findall(text)
    else:
        segments = unicode_words(_BLANKS.sub("\n", text))
    return tuple(
        segment
        for segment in segments
        if any(character.isalpha() or character.isdecimal() for character in segment)
    )


def lower_case(word: str) -> str:
    """Letter for letter. `str.lower` alone makes two of a dotted I, and has a final sigma."""
    dotless = word.replace("\N{LATIN CAPITAL LETTER I WITH DOT ABOVE}", "i")
    return dotless.replace("\N{GREEK CAPITAL LETTER SIGMA}", "\N{GREEK SMALL LETTER SIGMA}").lower()


def searchable_stem(word: str) -> str | None:
    """A word's stem, in lower case and without a possessive ending. A stop word has none."""
    word = lower_case(word)
    if word.endswith(_POSSESSIVES):
        word = word[:-2]
    return None if word in STOP_WORDS else stem(word)


def analyse(text: str) -> tuple[Term, ...]:
    """The stems of a text in order, each with its position."""
    stems = map(searchable_stem, words(text))
    return tuple(Term(position, found) for position, found in enumerate(stems) if found)


def phrase(keyword: str) -> tuple[Term, ...]:
    """A keyword's stems, positioned from the first. Stop words between them leave gaps."""
    terms = analyse(keyword)
    if not terms:
        raise InputError(
            f"the keyword {keyword!r} can never match, as it has only stop words or symbols",
            remedy="Reword or remove it",
        )
    return tuple(Term(term.position - terms[0].position, term.stem) for term in terms)


def phrase_count(terms: Sequence[Term], keyword: str) -> int:
    """How often a keyword occurs in an analysed text. Any one word fills a gap in it."""
    stem_at = dict(terms)
    return occurrences(phrase(keyword), stem_at, stem_at.get)


def occurrences(
    wanted: Sequence[Term], starts: Iterable[int], stem_at: Callable[[int], str | None]
) -> int:
    """At how many of these positions a phrase begins."""
    return sum(
        all(stem_at(start + offset) == stemmed for offset, stemmed in wanted) for start in starts
    )
