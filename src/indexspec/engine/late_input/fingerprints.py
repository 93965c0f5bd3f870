"""A fingerprint of each day's rows of a table, whatever their order or spelling."""

import datetime
import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import attrs
import numpy as np

from indexspec.engine.state import meaning
from indexspec.model.errors import StateError
from indexspec.model.prices import Floats
from indexspec.model.records import Record

_WORD = 2**32
_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which spreads bits well
_BLOCK_CELLS = 65_536


class Print(NamedTuple):
    """The number of a day's rows, the sum of their hashes, and that of each times its id's hash.

    If only one id's rows change, the last sum moves by the id's hash times the move of the first.
    """

    rows: int = 0
    total: int = 0
    weighted: int = 0

    def culprit(self, other: "Print", ids: Iterable[str]) -> str | None:
        """The one id whose rows account for the difference from another print, if any does."""
        total, weighted = self.total - other.total, self.weighted - other.weighted
        return next((id for id in ids if (_hash(id) * total - weighted) % _WORD == 0), None)


Prints: TypeAlias = Mapping[datetime.date, Print]


def subject(row: Record) -> str:
    """The security or currency that a row is about, if it is about one."""
    return getattr(row, "id", None) or getattr(row, "currency", None) or ""


def of_rows(dated: Iterable[tuple[datetime.date, Record]]) -> Prints:
    """The prints of rows, each given with the day that it counts for."""
    by_kind: dict[type[Record], list[tuple[datetime.date, Record]]] = {}
    for pair in dated:
        by_kind.setdefault(type(pair[1]), []).append(pair)
    sums: dict[datetime.date, tuple[int, int, int]] = {}
    for kind, pairs in by_kind.items():
        for (day, row), text in zip(pairs, _texts(kind, [row for _, row in pairs]), strict=True):
            count, total, weighted = sums.get(day, (0, 0, 0))
            own = _hash(text)
            sums[day] = count + 1, total + own, weighted + own * _hash(subject(row))
    return {day: Print(*(x % _WORD for x in numbers)) for day, numbers in sums.items()}


def of_cells(dates: Sequence[datetime.date], ids: Sequence[str], cells: Floats) -> Prints:
    """The prints of closes or volumes, with a row for each date and a column for each id."""
    keys = np.array([_hash(id) for id in ids], np.uint64)
    height = max(1, _BLOCK_CELLS // max(1, len(ids)))
    sums: list[tuple[int, ...]] = []
    for first in range(0, len(dates), height):
        block = cells[first : first + height] + 0.0  # which also makes -0 into 0
        present, hashes = ~np.isnan(block), block.view(np.uint64) ^ keys
        for _ in range(2):
            hashes *= _ODD
            hashes ^= hashes >> np.uint64(32)
        hashes *= present
        parts = (present.sum(axis=1), hashes.sum(axis=1) % _WORD, (hashes @ keys) % _WORD)
        sums += zip(*(part.tolist() for part in parts), strict=True)
    return {day: Print(*numbers) for day, numbers in zip(dates, sums, strict=True) if numbers[0]}


def written(prints: Prints) -> str:
    """Prints as text: for each day the days since the last, then its numbers, in hexadecimal."""
    days = sorted(prints)
    steps = (b - a for a, b in pairwise([0, *map(datetime.date.toordinal, days)]))
    lines = ((step, *prints[day]) for step, day in zip(steps, days, strict=True))
    return " ".join("{:x}.{:x}.{:x}.{:x}".format(*line) for line in lines)


def read(text: str) -> Prints:
    """The prints that `written` gave a text for."""
    try:
        lines = [[int(number, 16) for number in word.split(".")] for word in text.split()]
        days = map(datetime.date.fromordinal, accumulate(line[0] for line in lines))
        return {day: Print(*line[1:]) for day, line in zip(days, lines, strict=True)}
    except (ValueError, TypeError, OverflowError):
        raise StateError("this state is damaged in its fingerprints") from None


def _texts(kind: type[Record], rows: Sequence[Record]) -> list[str]:
    """What each row means. Defaults are left out, so that a release may add a column."""
    texts = [getattr(kind, "tag", "")] * len(rows)
    for field in sorted(attrs.fields(kind), key=attrgetter("name")):
        values = list(map(attrgetter(field.name), rows))
        if field.eq and values.count(field.default) < len(values):
            parts = {x: "" if x == field.default else _part(field.name, x) for x in set(values)}
            texts = [text + parts[x] for text, x in zip(texts, values, strict=True)]
    return texts


def _part(name: str, value: object) -> str:
    plain = meaning(value)
    return f"|{name}={sorted(plain.items()) if isinstance(plain, dict) else plain}"


def _hash(text: str) -> int:
    """Odd, so that multiplying by it loses nothing."""
    number = zlib.crc32(text.encode(errors="replace")) * 0x9E3779B1 % _WORD
    return number ^ number >> 15 | 1
