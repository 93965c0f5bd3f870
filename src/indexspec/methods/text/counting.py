"""Keyword counts at speed: only words that begin like a keyword are stemmed."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indexspec.methods.text.analysis import Term, occurrences, phrase, searchable_stem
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
        windows = np.ndarray(len(self._spaced) - _HEAD, "<u8", self._spaced, strides=(1,))
        self._heads = windows[self._starts]
        self._stem = cache(searchable_stem)
        self.size = len(self._starts)

    def count(self, terms: Sequence[Term]) -> int:
        first, *others = terms
        room = max(self.size - terms[-1].position, 0)  # positions at which the phrase could begin
        starts = np.flatnonzero(_may_have_stem(self._heads[:room], first.stem))
        for offset, stemmed in others:
            starts = starts[_may_have_stem(self._heads[starts + offset], stemmed)]
        return occurrences(terms, starts.tolist(), self._stem_at)

    def _stem_at(self, position: int) -> str | None:
        start = int(self._starts[position])
        return self._stem(self._spaced[start : self._spaced.index(SPACE, start)].decode())


def _may_have_stem(heads: NDArray[np.uint64], stemmed: str) -> NDArray[np.bool_]:
    """Which words, given by their first bytes, begin as every word with this stem does."""
    beginning = common_beginning(stemmed).encode()[:_HEAD]
    mask = np.uint64(256 ** len(beginning) - 1)
    alike: NDArray[np.bool_] = (heads & mask) == np.uint64(int.from_bytes(beginning, "little"))
    return alike
