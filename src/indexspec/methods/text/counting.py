"""Keyword counts at speed: only words that begin like a keyword are stemmed."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from indexspec.methods.text.analysis import Term, phrase, searchable_stem
from indexspec.methods.text.porter import common_beginning
from indexspec.methods.text.spacing import SPACE, spaced_words
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap

_HEAD = 8  # bytes of each word that are compared as one integer
_phrase = lru_cache(maxsize=1024)(phrase)


class Tally(NamedTuple):
    """How often each keyword occurs in a text, and the number of its words."""

    counts: Mapping[str, int]
    tokens: int


def tally(text: str, keywords: Sequence[str]) -> Tally:
    """`keyword_counts` and `token_count` in one pass."""
    is_list = isinstance(keywords, Collection) and not isinstance(keywords, str)
    if not is_list or not all(isinstance(keyword, str) for keyword in keywords):
        raise InputError(f"keywords must be a list of texts, not {keywords!r}")
    if not isinstance(text, str):
        raise InputError(f"text must be of type str, not {type(text).__name__}")
    index = _WordIndex(text)
    counts = {keyword: index.count(_phrase(keyword)) for keyword in keywords}
    return Tally(FrozenMap(counts), index.size)


def keyword_counts(text: str, keywords: Sequence[str]) -> Mapping[str, int]:
    """For each keyword, `phrase_count(analyse(text), keyword)`."""
    return tally(text, keywords).counts


def token_count(text: str) -> int:
    """`len(words(text))`: the words of a text, stop words included."""
    return tally(text, ()).tokens


class _WordIndex:
    def __init__(self, text: str) -> None:
        self._spaced = spaced_words(text) + b" " * _HEAD
        in_word = np.frombuffer(self._spaced, np.uint8) != SPACE
        self._starts = np.flatnonzero(in_word[1:] > in_word[:-1]) + 1
        windows = np.ndarray(len(self._spaced) - _HEAD + 1, "<u8", self._spaced, strides=(1,))
        self._heads = windows[self._starts]
        self._stem = cache(searchable_stem)
        self.size = len(self._starts)

    def count(self, terms: Sequence[Term]) -> int:
        room = self.size - terms[-1].position  # positions at which the phrase could begin
        if room <= 0:
            return 0
        mask, head = _head(terms[0].stem)
        starts = np.flatnonzero((self._heads[:room] & mask) == head)
        for offset, stemmed in terms[1:]:
            mask, head = _head(stemmed)
            starts = starts[(self._heads[starts + offset] & mask) == head]
        return sum(
            all(self._stem_at(start + offset) == stemmed for offset, stemmed in terms)
            for start in starts.tolist()
        )

    def _stem_at(self, position: int) -> str | None:
        start = int(self._starts[position])
        return self._stem(self._spaced[start : self._spaced.index(SPACE, start)].decode())


def _head(stemmed: str) -> tuple[np.uint64, np.uint64]:
    """A mask, and what it leaves of the first bytes of any word with this stem."""
    beginning = common_beginning(stemmed).encode()[:_HEAD]
    return np.uint64(256 ** len(beginning) - 1), np.uint64(int.from_bytes(beginning, "little"))
