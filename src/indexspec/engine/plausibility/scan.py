"""Going through the prices a quarter at a time, from their start or from what a state recalls."""

import datetime
from bisect import bisect_right
from collections import deque
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from attrs import evolve

from indexspec.engine.plausibility.actions import NEARBY, ActionTable
from indexspec.engine.plausibility.exchange import Exchange
from indexspec.engine.plausibility.moves import AWAITED, RETURN, Leads, Moves
from indexspec.engine.plausibility.repeats import copied_days, repeated_closes
from indexspec.engine.plausibility.series import Past, Quarter, first_line, quarter_end
from indexspec.model.actions import Spinoff, StockDistribution
from indexspec.model.data import MarketData
from indexspec.model.deferred import Deferred
from indexspec.model.memory import Doubt, Memory
from indexspec.model.prices import Floats
from indexspec.model.spec import Spec


class _Progress(NamedTuple):
    """How many rows of prices are done, and what they left."""

    rows: int
    past: Past
    leads: Leads


class Scan:
    """The doubts about the data from `since` on. `memory` stands for all of it up to `passed`.

    What was `held` then, or is handed out, may have actions before it has any close.
    """

    def __init__(
        self,
        spec: Spec,
        data: MarketData,
        since: datetime.date,
        memory: Memory,
        passed: datetime.date = datetime.date.min,
        held: Iterable[str] = (),
    ) -> None:
        self._prices = prices = data.require_prices()
        handouts = (Spinoff, StockDistribution)
        handed_out = [x.other for x in data.actions if isinstance(x, handouts)]
        unpriced = {*memory.series, *held, *handed_out}.difference(prices.ids)
        self._ids = (*prices.ids, *sorted(unpriced))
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
        done = bisect_right(prices.dates, passed) if self._recalled[: len(prices.ids)].all() else 0
        leads = Leads(dict(memory.jumps), dict(memory.handed))
        self._start = _Progress(done, Past.read(self._ids, memory.series), leads)
        self._latest: deque[_Progress] = deque(maxlen=2)  # a run mostly ends in the last quarter

    def assume(self, prices: Mapping[str, Decimal]) -> None:
        """Take the prices of a state without a memory for the closes that the data lacks."""
        progress = self._up_to(self._passed, self._start)[0]
        lines = {id: first_line(float(x), self._passed) for id, x in prices.items() if x}
        past = Past.read(self._ids, lines | progress.past.lines(self._ids))
        self._start = progress._replace(past=past)
        self._latest.clear()

    def doubts(self, until: datetime.date) -> list[Doubt]:
        """The doubts about closes up to a day, and all about dividends and exchange rates."""
        _, doubts = self._up_to(until, self._start)
        source = self._prices.source
        return [
            *(evolve(x, source=x.source or source(x.id, x.date)) for x in doubts),
            *self.actions.repeated_dividends(),
            *self.exchange.jumps(),
        ]

    def memory(self, day: datetime.date) -> Memory:
        """What a later scan needs of the data up to a day."""
        rows = bisect_right(self._prices.dates, day)
        known = [self._start, *(x for x in self._latest if x.rows <= rows)]
        progress, _ = self._up_to(day, known[-1])
        table, series = self.actions, Deferred(progress.past.lines, self._ids)
        jumps, handed = progress.leads
        forgotten = np.minimum(progress.past.day, (day - 2 * NEARBY).toordinal() - 1)
        recent = (table.days > forgotten[table.columns]) & (table.days <= day.toordinal())
        actions = (table[position] for position in np.flatnonzero(recent).tolist())
        last_closes = dict(zip(self._ids, progress.past.day, strict=True))
        return Memory(
            series=series,
            currencies=dict(sorted(self.currencies.items())),
            rates=self.exchange.remembered(day),
            actions=tuple(
                x if x.date.toordinal() > last_closes[x.id] else evolve(x, source=None)
                for x in sorted(actions, key=lambda x: (x.date, x.id, x.tag))
                if x.id in series
            ),
            jumps={id: x for id, x in sorted(jumps.items()) if day - x.date <= RETURN},
            handed={id: x for id, x in sorted(handed.items()) if day - x.action.date <= AWAITED},
        )

    def _up_to(self, until: datetime.date, progress: _Progress) -> tuple[_Progress, list[Doubt]]:
        dates, doubts = self._prices.dates, []
        while progress.rows < len(dates) and (first := dates[progress.rows]) <= until:
            last = min(quarter_end(first), until, self._passed if first <= self._passed else until)
            progress, found = self._scanned(progress, bisect_right(dates, last))
            self._latest.append(progress)
            doubts += found
        return progress, doubts

    def _scanned(self, progress: _Progress, end: int) -> tuple[_Progress, list[Doubt]]:
        prices, rows = self._prices, slice(progress.rows, end)
        dates, closes = prices.dates[rows], self._widened(prices.closes[rows])
        if dates[0] <= self._passed:
            closes = np.where(self._recalled, np.nan, closes)
        volumes = None if prices.volumes is None else self._widened(prices.volumes[rows])
        leads = Leads(dict(progress.leads.jumps), dict(progress.leads.handed))
        with np.errstate(all="ignore"):  # prices may be as large or small as a float can be
            quarter = Quarter(progress.past, dates, closes, volumes, self._rates(dates))
            doubts = [
                *self._moves.doubts(quarter, leads),
                *repeated_closes(quarter, self._ids),
                *copied_days(quarter),
            ]
            return _Progress(end, quarter.passed(), leads), doubts

    def _widened(self, cells: Floats) -> Floats:
        """With empty columns for the ids that the prices lack."""
        extra = len(self._ids) - cells.shape[1]
        return np.pad(cells, ((0, 0), (0, extra)), constant_values=np.nan) if extra else cells

    def _rates(self, dates: tuple[datetime.date, ...]) -> Floats | None:
        if not self.currencies:
            return None
        quoted = [self.currencies.get(id, self._currency) for id in self._ids]
        names, positions = np.unique(quoted, return_inverse=True)
        return np.column_stack([self.exchange.on(name, dates) for name in names])[:, positions]
