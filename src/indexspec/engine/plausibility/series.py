"""Each id's closes of one quarter beside its past, in arrays with a column for each id.

A move is the larger of two prices over the smaller, less 1: halving and doubling are both 1.
"""

import datetime
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from indexspec.methods.action_arrays import ordinals
from indexspec.model.errors import StateError
from indexspec.model.prices import Floats

Columns: TypeAlias = NDArray[np.intp]
Ratios: TypeAlias = NDArray[np.float32]

# Moves are summed as whole numbers of this unit, so that the sum never depends on where a run
# was resumed. Each counts as 10% at most, or one bad close would hide the next.
_UNIT, _MOST_UNITS = 1e-5, 10_000
_LINE = " ".join(["%r", "%r", "%d", "%r", *["%d"] * 7])


class Tally(NamedTuple):
    """Closes that followed another, those of them that differed, and the sum of their moves."""

    days: Floats
    moves: Floats
    size: Floats

    @property
    def usual_move(self) -> Floats:
        """The mean move of the days that had one."""
        return self.size * _UNIT / np.maximum(self.moves, 1)


class Past(NamedTuple):
    """Each id's last close, with its exchange rate and day, and its last volume above zero.

    `idle` counts the repeats that the closes end with. `tallies` has the three rows of a `Tally`
    for the quarter of the last close, then three for the quarter before.
    """

    close: Floats
    rate: Floats
    day: Floats
    volume: Floats
    idle: Floats
    tallies: Floats

    @classmethod
    def read(cls, ids: Sequence[str], lines: Mapping[str, str]) -> "Past":
        """From what `lines` wrote. An id that it lacks has no past."""
        table = np.tile([np.nan, np.nan, 1, np.nan, *[0] * 7], (len(ids), 1))
        for column, id in enumerate(ids if lines else ()):
            try:
                table[column] = lines[id].split() if id in lines else table[column]
            except ValueError:
                raise StateError(f"this state is damaged in what it recalls of {id}") from None
        close, rate, day, volume, idle = table.T[:5]
        return cls(close, rate, day, volume, idle, table.T[5:])

    def lines(self, ids: Sequence[str]) -> dict[str, str]:
        """A line of numbers for each id that has had a close."""
        rows = zip(ids, np.vstack(self).T.tolist(), self.close > 0, strict=True)
        return {id: _LINE % tuple(row) for id, row, has_close in sorted(rows) if has_close}


def first_line(close: float, day: datetime.date) -> str:
    """The line of an id of which only one price, in the index currency, is known."""
    return f"{close!r} 1 {day.toordinal()} nan" + " 0" * 7


class Quarter:
    """Some days of one quarter. `rates` is None if all prices are in the index currency."""

    def __init__(
        self,
        past: Past,
        dates: Sequence[datetime.date],
        closes: Floats,
        volumes: Floats | None,
        rates: Floats | None,
    ) -> None:
        self.past, self.dates, self.volumes = past, dates, volumes
        self.closes = closes if rates is None else np.where(rates > 0, closes, np.nan)
        self._given_rates = rates
        self.has_close = self.closes > 0
        self.days = ordinals(dates)
        self._closes = _carried(past.close, self.closes, self.has_close)
        self.previous = self._closes[:-1]
        self.repeats = self.closes == self.previous
        self._is_foreign = rates is not None or bool((np.abs(past.rate - 1) > 0).any())
        now, then = self.closes, self.previous
        if self._is_foreign:
            now, then = now * self.rates, then * self._rates[:-1]
        ratios = (now / then).astype(np.float32)  # precise enough to screen with, and quicker
        self.moves: Ratios = np.maximum(ratios, 1 / ratios, out=ratios)
        self.moves -= 1
        self.compared = self.moves >= 0

    @cached_property
    def rates(self) -> Floats:
        """The exchange rate of each close."""
        return np.ones(self.closes.shape) if self._given_rates is None else self._given_rates

    def previous_rate(self, row: int, column: int) -> float:
        """The exchange rate that went with the previous close."""
        return self._rates.item(row, column) if self._is_foreign else 1.0

    def previous_day(self, row: int, column: int) -> datetime.date:
        """The day of the previous close."""
        for earlier in np.flatnonzero(self.has_close[:row, column])[-1:].tolist():
            return self.dates[int(earlier)]
        return datetime.date.fromordinal(int(self.past.day[column]))

    @cached_property
    def last_volumes(self) -> Floats:
        """The last volume above zero: before each row, and after the last."""
        if self.volumes is None:
            return np.broadcast_to(self.past.volume, self._closes.shape)
        traded = self.has_close & (self.volumes > 0)
        return _carried(self.past.volume, self.volumes, traded)

    @cached_property
    def opening(self) -> Tally:
        """What this quarter and the one before had seen ahead of the first row."""
        return Tally(*(self._tallies[:3] + self._tallies[3:]))

    def tally(self, columns: Columns) -> Tally:
        """The same ahead of every row, for some columns."""
        own = np.array([part[:, columns] for part in self._counted], dtype=np.float64)
        return Tally(*(np.array(self.opening)[:, None, columns] + own.cumsum(axis=1) - own))

    @cached_property
    def idle(self) -> tuple[Columns, Floats]:
        """Columns whose closes repeat without new volume, and how often in a row by each day.

        A single repeat within the quarter, which is common, does not bring a column in.
        """
        idle = self.repeats
        if self.volumes is not None:
            idle = idle & ~((self.volumes > 0) & (self.volumes != self.last_volumes[:-1]))
        ends = self.has_close & ~idle
        columns = np.flatnonzero((idle[:-1] > ends[1:]).any(axis=0) | idle[0] | idle[-1])
        count = self.past.idle[columns] + idle.take(columns, axis=1).cumsum(axis=0)
        return columns, count - np.maximum.accumulate(count * ends.take(columns, axis=1))

    def passed(self) -> Past:
        """The past after the last row."""
        past, last_row = self.past, self.has_close[-1]
        idle, tallies = np.zeros(len(last_row)), self._tallies.copy()
        idle[self.idle[0]] = self.idle[1][-1]
        compared, moved, units = self._counted
        # A quarter's days fit in a byte, and bytes are the quickest to add.
        tallies[0] += compared.view(np.uint8).sum(axis=0, dtype=np.uint8)
        tallies[1] += moved.view(np.uint8).sum(axis=0, dtype=np.uint8)
        tallies[2] += units.sum(axis=0)
        days = np.full(len(last_row), float(self.days[-1]))
        rates = self._rates[-1] if self._is_foreign else np.ones(len(last_row))
        if not last_row.all():
            traded = self.has_close.any(axis=0)
            days = np.where(traded, self.days[-1 - self.has_close[::-1].argmax(axis=0)], past.day)
            rates, idle = np.where(traded, rates, past.rate), np.where(traded, idle, past.idle)
            tallies = np.where(traded, tallies, past.tallies)
        volumes = past.volume if self.volumes is None else self.last_volumes[-1]
        return Past(self._closes[-1], rates, days, volumes, idle, tallies)

    @cached_property
    def _rates(self) -> Floats:
        return _carried(self.past.rate, self.rates, self.has_close)

    @cached_property
    def _tallies(self) -> Floats:
        """Those of the past, moved back by the quarters since each id's last close."""
        day, tallies = self.dates[0], self.past.tallies
        begins = quarter_start(day)
        earlier = quarter_start(begins - datetime.timedelta(days=1))
        moved = np.zeros(tallies.shape)
        moved[3:] = tallies[:3] * (self.past.day >= earlier.toordinal())
        return np.where(self.past.day >= begins.toordinal(), tallies, moved)

    @cached_property
    def _counted(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_], Ratios]:
        moved, units = self.compared > self.repeats, self.moves * (1 / _UNIT)
        np.rint(units, out=units)
        units[units > _MOST_UNITS], units[~moved] = _MOST_UNITS, 0
        return self.compared, moved, units


def quarter_start(day: datetime.date) -> datetime.date:
    """The first day of a day's calendar quarter."""
    return datetime.date(day.year, day.month - (day.month - 1) % 3, 1)


def quarter_end(day: datetime.date) -> datetime.date:
    """The last day of a day's calendar quarter."""
    month = quarter_start(day).month + 2
    return datetime.date(day.year, month, 30 if month in (6, 9) else 31)


def _carried(first: Floats, cells: Floats, valid: NDArray[np.bool_]) -> Floats:
    """`first` above the cells, with each that is not valid filled from above."""
    filled = np.concatenate([first[None], cells])
    if not valid.all():
        gaps = np.flatnonzero(~valid.all(axis=0))
        rows = np.where(valid[:, gaps], np.arange(1, len(filled))[:, None], 0)
        filled[1:, gaps] = filled[np.maximum.accumulate(rows, axis=0), gaps]
    return filled
