"""Going through the prices a quarter at a time, from their start or from what a state recalls."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from attrs import evolve

from indexspec.engine.plausibility.actions import NEARBY, ActionTable
from indexspec.engine.plausibility.exchange import Exchange
from indexspec.engine.plausibility.moves import AWAITED, RETURN, Leads, Moves
from indexspec.engine.plausibility.repeats import copied_days, repeated_closes
from indexspec.engine.plausibility.series import Past, Quarter, first_line, quarter_start
from indexspec.model.data import MarketData
from indexspec.model.memory import Doubt, Memory
from indexspec.model.prices import Floats
from indexspec.model.spec import Spec


class _Progress(NamedTuple):
    """How many rows of prices are done, the day of the last, and what they left."""

    rows: int
    day: datetime.date
    past: Past
    leads: Leads


class Scan:
    """The doubts about the data from `since` on. `memory` stands for all of it up to `passed`."""

    def __init__(
        self,
        spec: Spec,
        data: MarketData,
        since: datetime.date,
        memory: Memory,
        passed: datetime.date = datetime.date.min,
    ) -> None:
        self._prices = prices = data.require_prices()
        self._ids = (*prices.ids, *sorted(memory.series.keys() - prices.columns.keys()))
        self._columns = {id: column for column, id in enumerate(self._ids)}
        self._recalled = np.array([id in memory.series for id in self._ids])
        self._passed, self._currency = passed, spec.currency
        stated = {**memory.currencies, **prices.currencies}
        self.currencies = {id: name for id, name in stated.items() if name != spec.currency}
        recalled = {rate.currency for rate in memory.rates}
        rates = (x for x in data.fx if x.date > passed or x.currency not in recalled)
        self.exchange = Exchange((*memory.rates, *rates), spec.currency)
        actions = data.actions
        if memory.series:
            actions = tuple(x for x in actions if x.date > passed or x.id not in memory.series)
        self.actions = ActionTable((*memory.actions, *actions), self._columns)
        order = spec.readings.action_order
        self._moves = Moves(self._ids, self._columns, self.actions, order, since - RETURN)
        # Ids that the memory lacks may bring a history of their own.
        done = bisect_right(prices.dates, passed) if self._recalled.all() else 0
        past = Past.read(self._ids, memory.series)
        day = passed if done == bisect_right(prices.dates, passed) else datetime.date.min
        leads = Leads(dict(memory.jumps), dict(memory.handed))
        self._before = self._now = _Progress(done, day, past, leads)

    @property
    def reached(self) -> datetime.date:
        """The day up to which `advance` has given all doubts about the closes."""
        dates, rows = self._prices.dates, self._now.rows
        return dates[rows] - datetime.timedelta(days=1) if rows < len(dates) else datetime.date.max

    def of_tables(self) -> Iterator[Doubt]:
        """The doubts that need no prices."""
        yield from self.actions.repeated_dividends()
        yield from self.exchange.jumps()

    def advance(self) -> list[Doubt]:
        """The doubts about the next quarter's closes, or those up to the day of the memory."""
        dates = self._prices.dates
        first = dates[self._now.rows]
        following = quarter_start(quarter_start(first) + datetime.timedelta(days=100))
        end = bisect_left(dates, following)
        if first <= self._passed:
            end = min(end, bisect_right(dates, self._passed))
        self._before = self._now
        self._now, doubts = self._scanned(self._now, end)
        source = self._prices.source
        return [evolve(x, source=x.source or source(x.id, x.date)) for x in doubts]

    def assume(self, prices: Mapping[str, Decimal]) -> None:
        """Take the prices of a state without a memory for the closes that the data lacks."""
        lines = {
            id: first_line(float(price), self._passed) for id, price in prices.items() if price
        }
        past = Past.read(self._ids, lines | self._now.past.lines(self._ids))
        self._before = self._now = self._now._replace(past=past)

    def memory(self, day: datetime.date) -> Memory:
        """What a later scan needs of the data up to a day, which `advance` has just reached."""
        rows, progress = bisect_right(self._prices.dates, day), self._now
        if rows < progress.rows:
            progress = self._before
            progress = self._scanned(progress, rows)[0] if rows > progress.rows else progress
        table, series = self.actions, progress.past.lines(self._ids)
        jumps, handed = progress.leads
        forgotten = np.minimum(progress.past.day, (day - 2 * NEARBY).toordinal() - 1)
        recent = (table.days > forgotten[table.columns]) & (table.days <= day.toordinal())
        actions = (table[position] for position in np.flatnonzero(recent).tolist())
        last_closes = dict(zip(self._ids, progress.past.day, strict=True))
        return Memory(
            series=series,
            currencies={id: self.currencies[id] for id in series if id in self.currencies},
            rates=self.exchange.remembered(day),
            actions=tuple(
                x if x.date.toordinal() > last_closes[x.id] else evolve(x, source=None)
                for x in sorted(actions, key=lambda x: (x.date, x.id, x.tag))
                if x.id in series
            ),
            jumps={id: x for id, x in sorted(jumps.items()) if day - x.date <= RETURN},
            handed={id: x for id, x in sorted(handed.items()) if day - x.action.date <= AWAITED},
        )

    def _scanned(self, progress: _Progress, end: int) -> tuple[_Progress, list[Doubt]]:
        prices, rows = self._prices, slice(progress.rows, end)
        dates, closes = prices.dates[rows], self._widened(prices.closes[rows])
        is_passed = dates[0] <= self._passed
        if is_passed:
            closes = np.where(self._recalled, np.nan, closes)
        volumes = None if prices.volumes is None else self._widened(prices.volumes[rows])
        leads = Leads(dict(progress.leads.jumps), dict(progress.leads.handed))
        with np.errstate(all="ignore"):  # prices may be as large or small as a float can be
            quarter = Quarter(progress.past, dates, closes, volumes, self._rates(dates))
            doubts = [
                *self._moves.doubts(quarter, leads, progress.day),
                *repeated_closes(quarter, self._ids),
                *copied_days(quarter),
            ]
            return _Progress(end, dates[-1], quarter.passed(), leads), doubts

    def _widened(self, cells: Floats) -> Floats:
        """With empty columns for the ids that only the memory has."""
        extra = len(self._ids) - cells.shape[1]
        return np.pad(cells, ((0, 0), (0, extra)), constant_values=np.nan) if extra else cells

    def _rates(self, dates: tuple[datetime.date, ...]) -> Floats | None:
        if not self.currencies:
            return None
        quoted = [self.currencies.get(id, self._currency) for id in self._ids]
        names, positions = np.unique(quoted, return_inverse=True)
        return np.column_stack([self.exchange.on(name, dates) for name in names])[:, positions]
