"""The geometry of a chart of daily values; the template draws it as SVG."""

import datetime
import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from indexspec.model.results import Level

WIDTH = 960
LEFT, RIGHT, TOP = 76, 936, 10
_AXIS_LABELS = 24
_MOST_DATES = 10
_NARROWEST_BAND = 2
# A series that moves less than this part of its size is drawn flat, not as magnified noise.
_FLAT = Decimal("1e-8")


class Tick(NamedTuple):
    """A label on an axis."""

    at: str
    label: str


class Band(NamedTuple):
    """Consecutive days of one kind: `backtested`, `indicative` or `not_calculated`."""

    kind: str
    first: datetime.date
    last: datetime.date
    x: str
    width: str


class Chart(NamedTuple):
    """A line that breaks where a day has no value, in the units of the SVG's view box."""

    name: str
    path: str
    values: tuple[Tick, ...]
    dates: tuple[Tick, ...]
    bands: tuple[Band, ...]
    low: Decimal
    high: Decimal
    latest: Decimal
    height: int
    bottom: int
    width: int = WIDTH
    left: int = LEFT
    right: int = RIGHT
    top: int = TOP


def chart(
    name: str, levels: Sequence[Level], values: Sequence[Decimal | None], height: int
) -> Chart | None:
    """The chart of a value for each day of `levels`; none if no day has one."""
    present = [value for value in values if value is not None]
    if not present:
        return None
    ticks = value_ticks(min(present), max(present))
    bottom = height - _AXIS_LABELS
    first, last = levels[0].date, levels[-1].date

    def x(day: datetime.date) -> float:
        part = (day - first) / (last - first) if last > first else 0.5
        return LEFT + part * (RIGHT - LEFT)

    def y(value: Decimal) -> float:
        return bottom - float((value - ticks[0]) / (ticks[-1] - ticks[0])) * (bottom - TOP)

    points = [
        "" if value is None else f"{x(level.date):.1f},{y(value):.1f}"
        for level, value in zip(levels, values, strict=True)
    ]
    return Chart(
        name=name,
        # "h0" gives a day between two gaps a dot.
        path="".join(f"M{' '.join(line)}h0" for drawn, line in groupby(points, bool) if drawn),
        values=tuple(Tick(f"{y(tick):.1f}", _label(tick)) for tick in ticks),
        dates=tuple(Tick(f"{x(day):.1f}", label) for day, label in _date_ticks(levels)),
        bands=tuple(_bands(levels, x)),
        low=min(present),
        high=max(present),
        latest=present[-1],
        height=height,
        bottom=bottom,
    )


def value_ticks(low: Decimal, high: Decimal) -> list[Decimal]:
    """Round numbers, evenly spaced, from at most `low` to at least `high`."""
    if high - low <= abs(high) * _FLAT:
        margin = abs(high) / 10 or Decimal(1)
        low, high = low - margin, high + margin
    least = (high - low) / 5
    steps = (Decimal(digit).scaleb(least.adjusted()) for digit in (1, 2, 5, 10))
    step = next(step for step in steps if step >= least).normalize()
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _label(tick: Decimal) -> str:
    text = f"{tick:,f}" if abs(tick) < 10**9 else f"{tick.scaleb(-9).normalize():,f} bn"
    return text if len(text) <= 11 else f"{tick.normalize():g}"


def _date_ticks(levels: Sequence[Level]) -> list[tuple[datetime.date, str]]:
    first, last = levels[0].date, levels[-1].date
    if (last - first).days < 100:
        days = [level.date for level in levels]
        return [(day, str(day)) for day in days[:: math.ceil(len(days) / 6)]]
    months = range(first.year * 12 + first.month - (first.day == 1), last.year * 12 + last.month)
    steps = (1, 2, 3, 6, 12, 24, 60, 120, 600)
    step = next((n for n in steps if len(months) <= n * _MOST_DATES), 12_000)
    days = [datetime.date(n // 12, n % 12 + 1, 1) for n in months if n % step == 0]
    return [(day, str(day)[: 7 if step < 12 else 4]) for day in days]


def _bands(levels: Sequence[Level], x: Callable[[datetime.date], float]) -> Iterator[Band]:
    spans = [("backtested", list(run)) for on, run in groupby(levels, lambda x: x.backtested) if on]
    for kind, run in (*spans, *unofficial_spans(levels)):
        first, last = run[0].date, run[-1].date
        start, width = x(first) - _NARROWEST_BAND / 2, x(last) - x(first) + _NARROWEST_BAND
        yield Band(kind, first, last, f"{start:.1f}", f"{width:.1f}")


def unofficial_spans(levels: Sequence[Level]) -> list[tuple[str, list[Level]]]:
    """Each stretch of days without an official level, with its status."""
    runs = groupby(levels, lambda level: level.status)
    return [(status, list(run)) for status, run in runs if status != "official"]
