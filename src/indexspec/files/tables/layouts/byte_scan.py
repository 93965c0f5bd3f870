"""Array operations on the bytes of clean CSV lines, with no Python object for each cell."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from indexspec.model.prices import Floats

Bytes: TypeAlias = NDArray[np.uint8]
Offsets: TypeAlias = NDArray[np.intp]

MARGIN = 32
"""The longest cell, and so the bytes of padding needed before and after the lines."""

_EXACT_WIDTH = 15
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_EXACT_WIDTH + 1)])
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], "<u8")
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class NotCleanError(Exception):
    """The lines need the general path. It never leaves this package."""


def split(piece: Bytes, width: int, delimiter: str) -> tuple[Offsets, Offsets]:
    """Where each cell starts and ends within any quotes, by line and column."""
    breaks = piece == ord("\n")
    ends = np.flatnonzero(breaks | (piece == ord(delimiter)))
    if len(ends) != np.count_nonzero(breaks) * width or not breaks[ends[width - 1 :: width]].all():
        raise NotCleanError
    starts = np.empty_like(ends)
    starts[0], starts[1:] = MARGIN, ends[:-1] + 1
    if quotes := np.count_nonzero(piece == ord('"')):
        quoted = (piece[starts] == ord('"')) & (piece[ends - 1] == ord('"')) & (ends - starts > 1)
        if quotes != 2 * np.count_nonzero(quoted):
            raise NotCleanError
        starts, ends = starts + quoted, ends - quoted
    return starts.reshape(-1, width), ends.reshape(-1, width)


def texts(piece: Bytes, starts: Offsets, ends: Offsets) -> tuple[list[bytes], Offsets]:
    """The distinct cells, and the position of each cell among them."""
    lengths = ends - starts
    eights = np.ndarray(len(piece) - 7, "<u8", piece, strides=(1,))
    words = [
        eights[starts + offset] & _FIRST_BYTES[np.clip(lengths - offset, 0, 8)]
        for offset in range(0, _longest(lengths), 8)
    ]
    hashes = words[0]
    for word in words[1:]:
        hashes = hashes * _ODD_MULTIPLIER + word
    distinct, inverse = np.unique(hashes, return_inverse=True)
    example = np.empty(len(distinct), np.intp)
    example[inverse] = np.arange(len(inverse))
    if len(words) > 1 and not all((word[example][inverse] == word).all() for word in words):
        raise NotCleanError  # two cells share a hash
    cells = np.stack([word[example] for word in words], axis=1).astype("<u8")
    return cells.view(f"S{8 * len(words)}").ravel().tolist(), inverse


def decimals(piece: Bytes, starts: Offsets, ends: Offsets, mark: str) -> Floats:
    """The nearest float to each cell, and NaN for an empty one.

    Up to 15 digits and their power of ten are exact in a float, so one division rounds correctly.
    """
    lengths = ends - starts
    width = _longest(lengths)
    windows = np.ndarray(len(piece) - width + 1, f"V{width}", piece, strides=(1,))
    # A row for each place, with the cells aligned on the right and zeros before them.
    places = np.ascontiguousarray(windows[ends - width].view(np.uint8).reshape(-1, width).T)
    inside = np.arange(width, 0, -1, dtype=np.uint8)[:, None] <= lengths.astype(np.uint8)
    points = (places == ord(mark)) & inside
    digits = (places - np.uint8(ord("0"))) * (inside & ~points)
    point_counts = points.sum(axis=0, dtype=np.uint8)
    if digits.max() > 9 or point_counts.max() > 1:
        raise NotCleanError
    numbers = np.zeros(len(lengths))
    decimal_places = np.zeros(len(lengths), np.uint8)
    for place in range(max(0, width - _EXACT_WIDTH), width):
        point = points[place].view(np.uint8)
        numbers *= 10 - 9 * point
        numbers += digits[place]
        decimal_places += point * np.uint8(width - 1 - place)
    numbers /= _POWERS_OF_TEN[decimal_places]
    missing = lengths == point_counts  # empty, or the point that FRED writes for missing
    if mark != "." and point_counts[missing].any():
        raise NotCleanError
    numbers[missing] = np.nan
    if width > _EXACT_WIDTH:
        long = lengths > _EXACT_WIDTH
        padded = np.where(points[:, long], np.uint8(ord(".")), digits[:, long] + ord("0"))
        numbers[long] = np.ascontiguousarray(padded.T).view(f"S{width}").ravel().astype(float)
    return numbers


def _longest(lengths: Offsets) -> int:
    longest = int(lengths.max())
    if longest > MARGIN:
        raise NotCleanError
    return max(longest, 1)
