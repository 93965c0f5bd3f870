"""Where the calculation begins."""

import datetime

from indexspec.guidelines.common import Journal
from indexspec.methods.snapshots import no_snapshot
from indexspec.model.errors import InsufficientHistoryError
from ..inputs import Listing
from ..lookups import Defense7Market
from ..volatility import first_close_needed


def inception(market: Defense7Market) -> datetime.date:
    """The Base Index Inception Date, or the first later day with prices and a way to weight."""
    data, history = market.data, market.spec.history
    possible = {row.date for row in data.weights}
    possible |= {max(row.date, history.first_selection) for row in data.rows(Listing)}
    if not possible:
        until_start = (datetime.date.min, market.spec.start)
        raise no_snapshot(("weights", "universe"), "the base index", until_start)
    first = max(history.base_index, min(possible), data.require_prices().dates[0])
    return market.calendar.following(first)


def require_history(market: Defense7Market, first: datetime.date) -> None:
    """Refuse a base index that begins too late for the volatility of the start."""
    start, rules = market.spec.start, market.spec.volatility
    if first > (needed := first_close_needed(start, market.calendar, rules)):
        raise InsufficientHistoryError(
            f"the volatility of the start, {start}, needs the base index from {needed}, "
            f"{rules.from_lag + 1} business days earlier, but its inception, prices and weights "
            f"let it begin on {first}",
            remedy="Add earlier prices and weights, or start later with --start",
        )


def warn_of_late_inception(market: Defense7Market, journal: Journal) -> None:
    """A whole rebalancing period wipes out the trace of when the base index began."""
    spec, day = market.spec, journal.day
    due = market.calendar.following(spec.history.base_index)
    needed = first_close_needed(spec.start, market.calendar, spec.volatility)
    periods = (market.period(year).days for year in range(day.year, spec.start.year + 1))
    if day > due and not any(day < days[0] and days[-1] <= needed for days in periods):
        message = (
            f"the base index begins here and not on {due}, so until its next rebalance its "
            "weights lack their earlier drift"
        )
        journal.warn("late-base-index", message)
