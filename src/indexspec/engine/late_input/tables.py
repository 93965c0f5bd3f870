"""The data as tables of dated rows, under lasting ids, for taking its fingerprints."""

import datetime
from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import get_args

import numpy as np
from attrs import evolve, frozen

from indexspec.engine.binding import Bound, parts_of
from indexspec.engine.late_input import fingerprints
from indexspec.engine.late_input.fingerprints import Prints, subject
from indexspec.model.data import MarketData
from indexspec.model.errors import Source
from indexspec.model.prices import Floats
from indexspec.model.records import Record

DAILY = ("prices", "volumes", "fx", "rates")
"""The tables with rows for every day, of which a folder may have any stretch."""

_COMMON = ("actions", "disruptions", "decisions", "weights", "filings", "calendar")
_ONE_DAY = datetime.timedelta(days=1)

Dated = tuple[datetime.date, Record]


@frozen(kw_only=True)
class _Holiday(Record):
    is_closed: bool


class Tables:
    """Every table of a bound guideline. A row's day is the first that it can bear on."""

    def __init__(self, index: Bound) -> None:
        self._index, self._ids, self._given = parts_of(index)
        own = (name for name in index.tables if name not in (*DAILY, *_COMMON))
        self.names = (*DAILY, *_COMMON, *own)

    def prints(
        self, name: str, until: datetime.date, only: Collection[str] | None = None
    ) -> Prints:
        """The fingerprints of a table up to a day: of all its rows, or `only` those of some ids."""
        if (cells := self._cells(name)) is None:
            rows = (x for x in self._rows(name) if only is None or subject(x[1]) in only)
            return fingerprints.of_rows(x for x in rows if x[0] <= until)
        prices = self._data.require_prices()
        dates = prices.dates[: bisect_right(prices.dates, until)]
        if only is None:
            return fingerprints.of_cells(dates, prices.ids, cells[: len(dates)])
        ids = [id for id in prices.ids if id in only]
        columns = [prices.columns[id] for id in ids]
        return fingerprints.of_cells(dates, ids, np.take(cells[: len(dates)], columns, axis=1))

    def sources(self, name: str, day: datetime.date) -> Mapping[str, Source | None]:
        """Where a day's row of each id stands."""
        if self._cells(name) is None:
            return {subject(row): row.source for date, row in self._rows(name) if date == day}
        prices = self._data.require_prices()
        return {id: prices.source(id, day) for id in prices.ids if prices.close(id, day)}

    def lacks_closes(self, ids: Collection[str], until: datetime.date) -> bool:
        """Whether any of some ids has no close at all up to a day."""
        prices = self._data.require_prices()
        passed = prices.closes[: bisect_right(prices.dates, until)]
        priced = {prices.ids[column] for column in np.flatnonzero((passed > 0).any(axis=0))}
        return not priced.issuperset(ids)

    def candidates(self, until: datetime.date) -> set[str]:
        """The ids that weights or a guideline's own tables name up to a day."""
        rows = (*self._data.weights, *self._data.records)
        return {subject(row) for row in rows if _day_of(row) <= until}

    @cached_property
    def _data(self) -> MarketData:
        return self._ids.joined(self._given)

    def _cells(self, name: str) -> Floats | None:
        prices = self._data.require_prices()
        return {"prices": prices.closes, "volumes": prices.volumes}.get(name)

    def _rows(self, name: str) -> Iterator[Dated]:
        data, index = self._data, self._index
        if name == "actions":
            yield from ((index.due(x), x) for x in data.actions)
            yield from ((x.date, x) for x in self._given.actions if x.tag == "id_change")
        elif name == "disruptions":
            # The end is filled in later, and bears on the day after it.
            yield from ((x.start, evolve(x, end=None)) for x in data.disruptions)
            ended = (x for x in data.disruptions if x.end and x.end < datetime.date.max)
            yield from ((x.end + _ONE_DAY, x) for x in ended if x.end)
        elif name == "calendar":
            closed, early = index.calendar.closed, index.calendar.early_closes
            days = (day for day in closed | early if day >= index.spec.start)
            yield from ((day, _Holiday(is_closed=day in closed)) for day in days)
        elif name == "filings":
            yield from self._filings()
        elif name in (*DAILY, *_COMMON):
            yield from ((_day_of(row), row) for row in getattr(data, name, ()))
        else:
            kinds = get_args(index.tables[name]) or (index.tables[name],)
            yield from ((_day_of(row), row) for row in data.records if isinstance(row, kinds))

    def _filings(self) -> Iterator[Dated]:
        """Without the counts of keywords that decisions add, which earlier filings gain."""
        if not self._data.filings:
            return
        bare = MarketData(calendars=self._data.calendars)
        keywords = set(type(self._index)(self._index.spec, bare).keywords())
        for filing in self._data.filings:
            counts, exhibits = (
                {word: count for word, count in hits.items() if count and word in keywords}
                for hits in (filing.counts, filing.exhibit_counts)
            )
            yield filing.filed, evolve(filing, counts=counts, exhibit_counts=exhibits)


def _day_of(row: Record) -> datetime.date:
    """A row without a day holds from the beginning."""
    return getattr(row, "filed", None) or getattr(row, "date", None) or datetime.date.min
