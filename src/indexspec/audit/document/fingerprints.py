"""A passage's fingerprint, and finding it in a copy without knowing its words.

A fingerprint is `length-sum-digest`, always of a whole passage: digests of overlapping parts could
be chained to read the text back. The sum only spares us a digest at every offset.
"""

import hashlib

import numpy as np
from numpy.typing import NDArray

from indexspec.audit.document.wording import Span

FORM = r"[1-9]\d*-[0-9a-f]{4}-[0-9a-f]{16}"


def fingerprint(characters: str) -> str:
    """The fingerprint of a passage's significant characters."""
    return f"{len(characters)}-{_running_sums(characters)[-1]:04x}-{_digest(characters)}"


def length_of(fingerprint: str) -> int:
    """How many significant characters the passage has."""
    return int(fingerprint.partition("-")[0])


class Finder:
    """Finds passages in the significant characters of one copy."""

    def __init__(self, characters: str) -> None:
        self._characters = characters
        self._sums = _running_sums(characters)

    def spans(self, fingerprint: str) -> list[Span]:
        """Every place where the passage stands."""
        length = length_of(fingerprint)
        _, total, digest = fingerprint.split("-")
        sums = self._sums[length:] - self._sums[:-length]
        starts = np.flatnonzero(sums == int(total, 16)).tolist()
        spans = ((start, start + length) for start in starts)
        return [span for span in spans if _digest(self._characters[slice(*span)]) == digest]


def _running_sums(characters: str) -> NDArray[np.uint16]:
    """The sums of the cubes of the code points before each offset, modulo 2^16."""
    codes = np.frombuffer(f"\0{characters}".encode("utf-32-le", "replace"), "<u4")
    return np.cumsum(codes * codes * codes, dtype=np.uint16)


def _digest(characters: str) -> str:
    return hashlib.sha256(characters.encode(errors="replace")).hexdigest()[:16]
