"""A market, a fault in it, and the means to plant one."""

import datetime
from collections.abc import Callable, Sequence
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple

from attrs import evolve

import indexspec as ix

Levels = dict[datetime.date, Decimal]


class Market(NamedTuple):
    """A spec and data with their own result, and the last day to calculate."""

    spec: ix.Spec
    data: ix.MarketData
    result: ix.Result
    end: datetime.date

    def levels(self, spec: ix.Spec | None = None, **tables: Any) -> Levels:
        """The levels with another spec or other tables."""
        result = self.result
        if spec or tables:
            result = ix.run(spec or self.spec, evolve(self.data, **tables), end=self.end)
        return {x.date: x.value for x in result.levels if x.value is not None}


class Fault(NamedTuple):
    """The other side's levels, and what a remedy must say to name their cause.

    It must be of one of the `kinds`, contain the `words`, and give any `value`. Without `kinds`,
    every remedy is wrong. `rivals` counts the faults of this sort that could have been planted
    there instead.
    """

    levels: Levels
    kinds: Sequence[str] = ()
    words: Sequence[object] = ()
    value: Decimal | None = None
    rivals: int = 1


def pick(random: Random, numbers: str) -> Decimal:
    """One of some numbers."""
    return Decimal(random.choice(numbers.split()))


def mistyped(random: Random, number: Decimal) -> tuple[Decimal, int]:
    """A number that is off by up to a third in whole cents, and how many cents that is."""
    cents = random.randint(1, max(1, int(abs(number) * 33)))
    return round(number, 2) + Decimal(random.choice((-cents, cents))) / 100, cents


def position(random: Random, m: Market) -> tuple[datetime.date, str, int]:
    """A day, a stock that is held going into it, and how many are."""
    day = random.choice(m.result.levels[5:-10]).date
    held = [x for x in m.result.holdings if x.date < day][-1].shares
    ids = sorted(id for id in held if held[id] and m.data.prices.close(id, day))
    return day, random.choice(ids), len(ids)


def action(random: Random, m: Market, *tags: str) -> tuple[Any, list[Any], int]:
    """An action that the index applied, all the others, and how many it applied that week."""
    applied = {(x.id, x.date) for x in m.result.changes if isinstance(x, ix.Event)}
    first, last = m.result.levels[2].date, m.result.levels[-5].date
    rows = [x for x in m.data.actions if (x.id, x.date) in applied and first < x.date < last]
    tag = random.choice(sorted({x.tag for x in rows if not tags or x.tag in tags}))
    row = random.choice([x for x in rows if x.tag == tag])
    near = sum(abs((x.date - row.date).days) <= 3 for x in rows)
    return row, [x for x in m.data.actions if x is not row], near


def shifted(m: Market, day: datetime.date, count: int) -> datetime.date:
    """The calculation day so many after a day."""
    days = [x.date for x in m.result.levels]
    return days[days.index(day) + count]


def repriced(m: Market, closes: dict[tuple[datetime.date, str], Decimal]) -> Levels:
    """The levels with some other closes."""
    prices, cells = m.data.prices, m.data.prices.closes.copy()
    for (day, id), close in closes.items():
        cells[prices.rows[day], prices.columns[id]] = close
    return m.levels(prices=evolve(prices, closes=cells))


def reweighted(random: Random, m: Market, change: Callable[[dict], object]) -> tuple[Levels, Any]:
    """The levels if one review's weights are changed in place, and then scaled to their sum."""
    review = random.choice([x for x in m.result.reviews if m.spec.start < x.date < m.end])
    day, weights = review.given[0].date if review.given else review.date, dict(review.weights)
    named, total = change(weights), sum(weights.values())
    weights = {id: round(x / total, 22) for id, x in weights.items() if x}
    weights[max(weights, key=weights.get)] += 1 - sum(weights.values())
    rows = [ix.TargetWeight(date=day, id=id, weight=x) for id, x in weights.items()]
    return m.levels(weights=[*(x for x in m.data.weights if x.date != day), *rows]), named
