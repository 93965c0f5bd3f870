"""Finding a long text's words without making an object of each.

Within ASCII, UAX #29 comes down to three rules, which numpy applies to a whole block at once.
Whatever lies between two blanks and holds another character goes through `words`.
"""

import re
import string
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from indexspec.methods.text.analysis import lower_case, words

SPACE = ord(" ")

_BLOCK = 1 << 18  # characters; keeps the working arrays small
_BLANK = re.compile("[\x00-\x20]")
_UNDERSCORES_ALONE = re.compile(rb" __*+(?= )")

_LETTER, _DIGIT, _JOINS_LETTERS, _JOINS_DIGITS, _IN_WORD = 1, 2, 4, 8, 16
_MEMBERS = {
    _LETTER: string.ascii_letters,
    _DIGIT: string.digits,
    _JOINS_LETTERS: ".':",
    _JOINS_DIGITS: ".',;",
    _IN_WORD: string.ascii_letters + string.digits + "_",
}
_KINDS = bytes(
    sum(kind for kind, members in _MEMBERS.items() if chr(code) in members) for code in range(256)
)


def spaced_words(text: str) -> bytes:
    """The words of a text in lower case and UTF-8, with one or more spaces around each."""
    segment = cache(_segment)
    return b"".join(_space_block(block, segment) for block in _blocks(text))


def _blocks(text: str) -> Iterator[bytes]:
    start = 0
    while start < len(text):
        blank = _BLANK.search(text, start + _BLOCK)
        end = blank.start() if blank else len(text)
        yield f" {text[start:end]} ".replace("\xa0", " ").encode(errors="surrogatepass")
        start = end


def _space_block(block: bytes, segment: Callable[[bytes], bytes]) -> bytes:
    spaced = _space_ascii(block)
    pieces = []
    done = 0
    for start, end in _stretches_beyond_ascii(block):
        pieces += [spaced[done:start], segment(block[start:end])]
        done = end
    return _UNDERSCORES_ALONE.sub(b" ", b"".join([*pieces, spaced[done:]]))


def _space_ascii(block: bytes) -> bytes:
    """Keep letters, digits, underscores, and a mark that joins two letters or two digits."""
    kinds = np.frombuffer(block.translate(_KINDS), np.uint8)
    on_both_sides = kinds[:-2] & kinds[2:] & (_LETTER | _DIGIT)
    joining = on_both_sides * (_JOINS_LETTERS // _LETTER)  # and likewise for digits
    dropped = np.ones(len(block), np.bool_)
    dropped[1:-1] = (kinds[1:-1] & (joining | _IN_WORD)) == 0
    codes = np.frombuffer(block.lower(), np.uint8)
    return bytes((codes * ~dropped + dropped * np.uint8(SPACE)).data)


def _stretches_beyond_ascii(block: bytes) -> Iterator[tuple[int, int]]:
    if not block.isascii():
        codes = np.frombuffer(block, np.uint8)
        blanks = np.flatnonzero(codes <= SPACE)
        after = np.unique(np.searchsorted(blanks, np.flatnonzero(codes > 127)))
        yield from zip((blanks[after - 1] + 1).tolist(), blanks[after].tolist(), strict=True)


def _segment(stretch: bytes) -> bytes:
    return lower_case(" ".join(words(stretch.decode(errors="surrogatepass")))).encode()
