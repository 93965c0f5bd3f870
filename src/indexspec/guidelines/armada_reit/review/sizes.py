"""The prices, shares and free floats of a snapshot's securities, on any day of its review."""

import datetime
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import blaming
from indexspec.guidelines.common.operating import Figures
from indexspec.guidelines.common.restating import per_share, shares_outstanding
from indexspec.methods.rounding import rounded
from indexspec.model.actions import CorporateAction, Merger, ShareChange
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.frozenmap import FrozenMap
from .. import share_changes, weighting
from ..inputs import Candidate, Member
from ..lookups import ArmadaMarket
from ..state import Position, less
from .snapshots import Row, Snapshot


def is_sized(row: Row | None) -> bool:
    """Whether there is a row that gives both a size and a free float."""
    if isinstance(row, Candidate):
        return bool(row.shares or row.market_cap) and row.has_free_float
    return row is not None


def price(snapshot: Snapshot, id: str, day: datetime.date) -> Decimal:
    """The last price in the index currency; the row's own, if that is newer than any close."""
    market, row = snapshot.market, snapshot.rows[id]
    last = market.rounded_close(id, day)
    if isinstance(row, Candidate) and row.price and (not last or last[0] < min(row.date, day)):
        last = row.date, row.price
    elif isinstance(row, Candidate) and row.market_cap and _has_no_prices(market, row):
        # Weights need only the market cap. A run stops when it finds no close to enter at.
        as_of = row.date if row.shares else snapshot.days.selection
        return per_share(market, id, row.market_cap / (row.shares or 1), as_of, day)
    if not last or not (moved := market.moved_price(id, last, day)):
        cause = f"{id} has no close on or before {day}"
        raise InsufficientHistoryError(cause, row.source, "Add its closes to prices.csv")
    return moved * market.fx(snapshot.currencies[id], day)


def is_priced_on(market: ArmadaMarket, row: Row, day: datetime.date) -> bool:
    """Whether `price` is one of that very day."""
    traded = market.last_traded(row.id, day)
    if isinstance(row, Candidate) and row.date == day:
        return traded == day or bool(row.price or (row.market_cap and traded is None))
    return traded == day


def market_cap(snapshot: Snapshot, row: Candidate) -> Decimal:
    """The full market cap on the selection day."""
    id, day = row.id, snapshot.days.selection
    return row.market_cap or position(snapshot, id, day).shares * price(snapshot, id, day)


def position(
    snapshot: Snapshot, id: str, day: datetime.date, factors: Figures = FrozenMap()
) -> Position:
    """A row's position on a later or an earlier day, given the cap `factors` of the selected."""
    market, row, spec = snapshot.market, snapshot.rows[id], snapshot.market.spec
    as_of, line = _as_given(snapshot, row, factors.get(id, Decimal(1)))
    for action in market.issues(id, as_of, day):
        line, as_of = _renumbered(market, id, line, as_of, action.date), action.date
        with blaming(action):
            if isinstance(action, ShareChange):
                if action.amount:
                    _require_count(market, row)
                line = share_changes.after_share_change(line, action, market.calendar, spec)
                known_by = min(day, snapshot.days.announcement)
                line = share_changes.reviewed(line, action, known_by, spec)
            elif is_sized(snapshot.rows.get(action.id)):
                line = _merged(snapshot, line, action, factors)
    return _renumbered(market, id, line, as_of, day)


def _as_given(snapshot: Snapshot, row: Row, cap_factor: Decimal) -> tuple[datetime.date, Position]:
    """The row as a position, and the day for which that holds."""
    as_of, shares, spec = row.date, row.shares, snapshot.market.spec
    if shares is None:
        if isinstance(row, Member) or row.market_cap is None:
            raise InputError(f"{row.id} has no size", row.source, "Give shares or market_cap")
        as_of = snapshot.days.selection
        shares = row.market_cap / price(snapshot, row.id, as_of)
    fraction = row.free_float if isinstance(row, Member) else weighting.free_float_of(row, spec)
    return as_of, Position(
        shares=shares,
        free_float=rounded(fraction, spec.places.free_float, spec.readings.rounding),
        cap_factor=cap_factor,
        currency=snapshot.currencies[row.id],
        country=row.country,
        withholding=row.withholding,
    )


def _renumbered(
    market: ArmadaMarket, id: str, line: Position, as_of: datetime.date, day: datetime.date
) -> Position:
    def applies(action: CorporateAction) -> bool:
        if isinstance(action, Merger) and as_of < day:
            return not share_changes.is_counted_elsewhere(action, market.actions_of(id))
        # On the way forward, each share change has its own timing.
        return day < as_of if isinstance(action, ShareChange) else market.is_valued(action)

    if id not in market.beyond_cash:
        return line
    shares = shares_outstanding(market, id, line.shares, as_of, day, applies)
    return line if shares == line.shares else share_changes.with_shares(line, shares)


def _merged(snapshot: Snapshot, own: Position, merger: Merger, factors: Figures) -> Position:
    buyer, market = merger.other or "", snapshot.market
    for id in (buyer, merger.id):
        _require_count(market, snapshot.rows[id])
    # Without the buyer's row, two mergers into each other cannot go round in circles.
    others = evolve(snapshot, rows=less(snapshot.rows, buyer))
    target = position(others, merger.id, merger.date, factors)
    line = share_changes.after_merger(own, target, merger, market.actions_of(buyer), market.spec)
    if {buyer, merger.id} <= factors.keys():
        factor = share_changes.survivor_cap_factor(own, target, line, merger, market.spec)
        return evolve(line, cap_factor=factor)
    return line


def _require_count(market: ArmadaMarket, row: Row) -> None:
    if isinstance(row, Candidate) and not row.shares and _has_no_prices(market, row):
        cause = f"this needs the number of shares of {row.id}, which has only a market cap"
        raise InputError(cause, remedy="Give shares or price in universe.csv, or add its closes")


def _has_no_prices(market: ArmadaMarket, row: Candidate) -> bool:
    return not (row.price or (market.data.prices and row.id in market.data.prices.columns))
