"""Telling a new difference from rounding, and from one that is carried forward.

A difference is carried as a ratio of the levels, but not a constant one: the wrong shares go on
moving with their prices. So the ratio may drift by as much as it is seen to on the days around.
"""

import datetime
from collections.abc import Iterable, Mapping
from decimal import Decimal
from statistics import median

import numpy as np

from indexspec.audit.reconcile.track import Track
from indexspec.model.prices import PricePanel

_NONE = Decimal(0)
# Compared days: for the usual drift, and after which a difference that has gone is forgotten.
_AROUND = 20
# A difference that has gone within this many compared days was a passing one.
_PASSING = 5
# A stock's worst day in a year is some twenty times its median day.
_TAIL = 20
# Drift that hides in the rounding is bounded by the median step, and by what is carried.
_HIDDEN_TAIL, _OF_CARRIED = 8, Decimal("0.25")
# A close that falls further than to this is more likely a split than a move.
_SPLIT = 0.6


def printed_places(numbers: Iterable[Decimal]) -> int:
    """The decimals of a column, whose trailing zeros may have been dropped."""
    return max(0, *(-int(number.as_tuple().exponent) for number in numbers))


def half_unit(places: int) -> Decimal:
    """The most that rounding to so many places changes."""
    return Decimal(5).scaleb(-places - 1)


def _moves(prices: PricePanel, since: datetime.date, day: datetime.date) -> tuple[Decimal, Decimal]:
    """How far the wildest and the median security strayed from the others between two days."""
    if since not in prices.rows or day not in prices.rows:
        return _NONE, _NONE
    ratios = prices.closes[prices.rows[day]] / prices.closes[prices.rows[since]]
    ratios = ratios[(ratios > _SPLIT) & (ratios < 1 / _SPLIT)]
    strays = np.abs(ratios - np.median(ratios)) if ratios.size else np.zeros(1)
    return Decimal(f"{strays.max():.6f}"), Decimal(f"{np.median(strays):.6f}")


class Judge:
    """Follows the published levels day by day. A day is given by its place `n` among them."""

    def __init__(
        self, published: Mapping[datetime.date, Decimal], places: int, tolerance: Decimal | None
    ) -> None:
        self.days, self.values = list(published), list(published.values())
        self.places = printed_places(self.values)
        self.tolerance = half_unit(min(self.places, places)) if tolerance is None else tolerance
        # Both series are rounded on both of the days that a step compares.
        self.noise = 2 * (half_unit(self.places) + half_unit(places))
        self._carried, self._last_break, self._agreeing = _NONE, 0, 0
        self._passing: set[int] = set()
        self._settled: dict[int, Decimal | None] = {}

    def matches(self, n: int, level: Decimal | None) -> bool:
        """Whether a level is the published one, within the tolerance."""
        return level is not None and abs(self.values[n] - level) <= self.tolerance

    def fits(self, n: int, track: Track, current: Track) -> bool:
        """Whether a run shows no new difference on a day. The drift is that of `current`."""
        if n in self._passing or self.matches(n, track.level(self.days[n])):
            return True
        allowance, step = self.allowance(n, current), self.step(n, track)
        return allowance is not None and step is not None and abs(step) <= allowance

    def step(self, n: int, track: Track, since: int | None = None) -> Decimal | None:
        """The published level less the calculated one at the ratio of the compared day before."""
        level, earlier = track.level(self.days[n]), (n if since is None else since) - 1
        while earlier in self._passing:
            earlier -= 1
        if level is None:
            return None
        before = track.level(self.days[earlier]) if earlier >= 0 else None
        return self.values[n] - (level * self.values[earlier] / before if before else level)

    def novelty(self, n: int, track: Track) -> Decimal | None:
        """The size of a day's new difference, in points."""
        level = track.level(self.days[n])
        return self.step(n, track) if self._carried or level is None else self.values[n] - level

    def allowance(self, n: int, current: Track) -> Decimal | None:
        """The largest step that is merely inherited; None while no difference is carried."""
        if n in self._settled or not self._carried:
            return self._settled.get(n)
        first = max(self._last_break + 1, n - _AROUND)
        around = range(first, min(len(self.days), first + _AROUND + 1))
        steps = (self.step(x, current) for x in around if x != n and x not in self._passing)
        sizes = [abs(step) for step in steps if step is not None]
        by_size = self._carried * _OF_CARRIED
        if len(sizes) < _PASSING:
            return max(self.tolerance, self.noise + min(by_size, self.values[n].copy_abs() / 1000))
        usual = median(sizes)
        largest, typical = _moves(current.data.require_prices(), self.days[n - 1], self.days[n])
        tail = max(_TAIL, 2 * largest / typical if typical else 0)
        drift = max(tail * (usual - self.noise), min(by_size, _HIDDEN_TAIL * usual))
        beside = (self.step(x, current) for x in (n - 1, n + 1) if x in around)
        if any(step and abs(step) > self.noise for step in beside):
            drift = max(drift, self._carried * largest)  # all of it may be in that one stock
        return max(self.tolerance, self.noise + drift)

    def accept(self, n: int, current: Track) -> None:
        """Pass a day that has no new difference."""
        if self.matches(n, current.level(self.days[n])):
            self._settled[n] = self.noise if self._carried else None
            self._agreeing += 1
        else:
            self._settled[n], self._agreeing = self.allowance(n, current), 0
        if self._agreeing >= _AROUND and not self._is_faint(self._carried):
            self._carried = _NONE

    def healing(self, n: int, current: Track) -> int | None:
        """The day by which the break of day `n` has gone again, if that is soon."""
        # A difference of a fraction of the last digit comes and goes without ever healing.
        faint = self.is_faint(n, current)
        later_days = range(n + 1, len(self.days))
        if faint and any(self._differs_faintly(x, current) for x in later_days):
            return None
        for later in range(n + 1, min(len(self.days), n + _PASSING + 1)):
            stretch = _AROUND if faint else 1 if later == n + 1 else _PASSING
            days = range(later, min(len(self.days), later + stretch))
            if all(self._is_back(day, n, current) for day in days):
                return later
        return None

    def is_faint(self, n: int, current: Track) -> bool:
        """Whether a day's new difference is no more than rounding can make of a far smaller one."""
        size = self.novelty(n, current)
        return size is not None and self._is_faint(size)

    def _is_faint(self, size: Decimal) -> bool:
        return abs(size) <= self.noise / 2 + self.tolerance

    def _differs_faintly(self, n: int, current: Track) -> bool:
        level = current.level(self.days[n])
        return bool(level and not self.matches(n, level) and self._is_faint(self.values[n] - level))

    def _is_back(self, later: int, n: int, current: Track) -> bool:
        allowance, step = self.allowance(n, current), self.step(later, current, n)
        if allowance is None or step is None:
            return self.matches(later, current.level(self.days[later]))
        return abs(step) <= min(allowance, abs(self.step(n, current) or allowance) / 2)

    def carry(self, n: int, current: Track, healed: int | None) -> None:
        """Pass a break that nothing removes."""
        size = self.novelty(n, current)
        if healed is not None or size is None:
            self._passing.update(range(n, healed or n + 1))
        else:
            self._settled[n] = Decimal("Infinity")
            self._carried, self._last_break, self._agreeing = self._carried + abs(size), n, 0
