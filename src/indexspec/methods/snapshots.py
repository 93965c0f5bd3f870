"""Which dated snapshot (given weights or members, or a universe) serves the start or a review."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from math import fsum
from operator import attrgetter
from typing import Generic, Protocol, TypeVar

from dateutil.relativedelta import relativedelta

from indexspec.methods.valuation.figures import Figures, Layout, columns_of, floats
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.clause import exact, method
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import TargetWeight

# 500 weights printed to six places can lose this much; a forgotten member loses more.
_PRINTING_LOSS = Decimal("0.0001")
_ONE_DAY = datetime.timedelta(days=1)


class _Dated(Protocol):
    @property
    def date(self) -> datetime.date: ...
    @property
    def id(self) -> str: ...


R = TypeVar("R", bound=_Dated)
Window = tuple[datetime.date, datetime.date]


class Snapshots(Generic[R]):
    """The rows of one table, grouped by date."""

    def __init__(self, rows: Iterable[R]) -> None:
        self._rows: dict[datetime.date, list[R]] = {}
        for day, same in groupby(rows, attrgetter("date")):
            self._rows.setdefault(day, []).extend(same)
        self._dates = sorted(self._rows)

    def dates(self, window: Window) -> list[datetime.date]:
        """The dates of the snapshots within a window, both ends included."""
        first, last = window
        return self._dates[bisect_left(self._dates, first) : bisect_right(self._dates, last)]

    def dated(self, day: datetime.date | None) -> tuple[R, ...]:
        """The rows of one snapshot in order of id; none without a date."""
        return () if day is None else tuple(sorted(self._rows[day], key=attrgetter("id")))

    def latest_date(self, window: Window) -> datetime.date | None:
        """The date of the latest snapshot within a window."""
        return max(self.dates(window), default=None)

    def latest(self, window: Window) -> tuple[R, ...]:
        """The rows of that snapshot. This suits given weights and members, not selection data."""
        return self.dated(self.latest_date(window))


@method
def serving_date(
    dates: Sequence[datetime.date], selection_day: datetime.date
) -> datetime.date | None:
    """The snapshot that a selection uses: the last up to its day, or else the first after it."""
    known = [date for date in dates if date <= selection_day]
    return max(known) if known else min(dates, default=None)


@method
def is_stale(snapshot: datetime.date, selection_day: datetime.date) -> bool:
    """Whether a snapshot is more than a month older than the selection day."""
    return snapshot < selection_day - relativedelta(months=1)


def review_window(
    period: RebalancePeriod, previous: RebalancePeriod | None, start: datetime.date
) -> Window:
    """The dates that a review's snapshot may bear.

    That is after the previous review's first rebalancing day, up to its own. The first review
    needs a newer snapshot than the start's, unless that is no older than its selection day.
    """
    earliest = previous.days[0] + _ONE_DAY if previous else datetime.date.min
    if start < period.days[0]:
        earliest = max(earliest, min(start + _ONE_DAY, period.selection_day))
    return earliest, period.days[0]


def start_window(
    start: datetime.date,
    dates: Sequence[datetime.date | None],
    periods: Callable[[int], Iterable[RebalancePeriod]],
) -> Window:
    """The dates that the start's snapshot may bear, given each table's latest date up to it.

    They leave out a snapshot of an earlier review than the newest, so that old given weights never
    win over a newer universe. `periods` gives a year's rebalance periods.
    """
    known = sorted(filter(None, dates), reverse=True)
    for newer, older in pairwise(known):
        years = range(newer.year, older.year - 1, -1)  # newest first: a calendar has a beginning
        if any(older <= period.days[0] < newer for year in years for period in periods(year)):
            return older + _ONE_DAY, start
    return datetime.date.min, start


def no_snapshot(tables: Iterable[str], purpose: str, window: Window) -> InputError:
    """The error for a start or review that has no snapshot."""
    first, last = window
    dates, otherwise = f"from {first} to {last}", "end the run earlier with --end"
    if first == datetime.date.min:
        dates, otherwise = f"on or before {last}", "begin at a published basket with --basket"
    files = " or ".join(f"{table}.csv" for table in tables)
    return InputError(
        f"{purpose} needs a snapshot in {files} dated {dates}, and there is none",
        remedy=f"Add one, or {otherwise}",
    )


@exact
def given_weights(rows: Sequence[TargetWeight]) -> dict[str, Decimal]:
    """One snapshot's weights without zeros, scaled to 1 if printing them lost a little."""
    total = sum([row.weight for row in rows], Decimal(0))
    if abs(total - 1) > _PRINTING_LOSS:
        cause = f"the weights dated {rows[0].date} sum to {total}, not 1"
        raise InputError(cause, rows[0].source, "Give fractions for every member, any ETF included")
    return {x.id: x.weight if total == 1 else x.weight / total for x in rows if x.weight}


def given_figures(rows: Sequence[TargetWeight]) -> Mapping[str, Decimal]:
    """The same weights for a purchase in numpy, which needs no quotient of 50 digits."""
    weights = floats([row.weight for row in rows])
    total = fsum(weights.data)
    if not (weights.all() and abs(total - 1) < float(_PRINTING_LOSS) / 2):
        return FrozenMap(given_weights(rows))
    columns = columns_of(tuple([row.id for row in rows]))
    return Figures(Layout(columns, 0, is_exact=False), weights / total, given_weights, rows)
