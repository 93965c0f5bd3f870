"""The prices, shares and free floats of a snapshot's securities, on any day of its review."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import blaming
from indexspec.guidelines.common.restating import per_share, shares_outstanding
from indexspec.methods.rounding import rounded
from indexspec.model.actions import CorporateAction, Merger, ShareChange
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.frozenmap import FrozenMap
from .. import lookups, share_changes, weighting
from ..inputs import Candidate, Member
from ..lookups import ArmadaMarket
from ..state import Position
from .snapshots import Row, Snapshot


def is_sized(row: Row | None) -> bool:
    """Whether there is a row that gives both a size and a free float."""
    if isinstance(row, Candidate):
        return bool(row.shares or row.market_cap) and _has_free_float(row)
    return row is not None


def free_float(market: ArmadaMarket, row: Row) -> Decimal:
    """The unrounded free float: given, or from the blocks; within any ownership limit."""
    if isinstance(row, Member):
        return row.free_float
    if not _has_free_float(row):
        remedy = "Give free_float, or blocks (0 if there are none)"
        raise InputError(f"{row.id} has no free float", row.source, remedy)
    fraction = row.free_float
    if fraction is None:
        with blaming(row):
            fraction = weighting.float_after_blocks(row.blocks or (), market.spec.maintenance)
    if row.ownership_limit is None:
        return fraction
    return weighting.float_within_limit(fraction, row.ownership_limit, market.spec.readings)


def price(market: ArmadaMarket, snapshot: Snapshot, id: str, day: datetime.date) -> Decimal:
    """The last price in the index currency; the row's own, if that is newer than any close."""
    row, traded = snapshot.rows[id], lookups.last_traded(market, id, day)
    if isinstance(row, Candidate) and row.price and (not traded or traded < min(row.date, day)):
        last: Decimal | None = lookups.moved_price(market, id, row.price, row.date, day)
    elif isinstance(row, Candidate) and row.market_cap and _has_no_prices(market, row):
        # Weights need only the market cap. A run stops when it finds no close to enter at.
        as_of = row.date if row.shares else snapshot.days.selection
        return per_share(market, id, row.market_cap / (row.shares or 1), as_of, day)
    else:
        last = lookups.last_price(market, id, day)
    if not last:
        cause = f"{id} has no close on or before {day}"
        raise InsufficientHistoryError(cause, row.source, "Add its closes to prices.csv")
    return last * lookups.rate(market, snapshot.currencies[id], day)


def is_priced_on(market: ArmadaMarket, row: Row, day: datetime.date) -> bool:
    """Whether `price` is one of that very day."""
    traded = lookups.last_traded(market, row.id, day)
    if isinstance(row, Candidate) and row.date == day:
        return traded == day or bool(row.price or (row.market_cap and traded is None))
    return traded == day


def market_cap(market: ArmadaMarket, snapshot: Snapshot, row: Candidate) -> Decimal:
    """The full market cap on the selection day."""
    day = snapshot.days.selection
    return row.market_cap or position(market, snapshot, row.id, day).shares * price(
        market, snapshot, row.id, day
    )


def position(
    market: ArmadaMarket,
    snapshot: Snapshot,
    id: str,
    day: datetime.date,
    cap_factors: Mapping[str, Decimal] = FrozenMap(),
) -> Position:
    """A row's position on a later or an earlier day, across the actions in between."""
    spec, known_by = market.spec, min(day, snapshot.days.announcement)
    as_of, line = _as_given(market, snapshot, snapshot.rows[id], cap_factors.get(id, Decimal(1)))
    for action in issues(market, id, as_of, day):
        line, as_of = _renumbered(market, id, line, as_of, action.date), action.date
        with blaming(action):
            if isinstance(action, ShareChange):
                _require_count(market, snapshot.rows[id], is_needed=bool(action.amount))
                line = share_changes.after_share_change(line, action, market.calendar, spec)
                line = share_changes.reviewed(line, action, known_by, spec)
            elif is_sized(snapshot.rows.get(action.id)):
                line = _merged(market, snapshot, line, action, cap_factors)
    return _renumbered(market, id, line, as_of, day)


def issues(
    market: ArmadaMarket, id: str, after: datetime.date, until: datetime.date
) -> list[ShareChange | Merger]:
    """A company's share changes between two days, and the mergers for which it gives shares."""
    return [
        x
        for x in market.actions.between(after, until)
        if (isinstance(x, ShareChange) and x.id == id)
        or (isinstance(x, Merger) and x.other == id and x.new and not x.retained)
    ]


def _as_given(
    market: ArmadaMarket, snapshot: Snapshot, row: Row, cap_factor: Decimal
) -> tuple[datetime.date, Position]:
    """The row as a position, and the day for which that holds."""
    as_of, shares, spec = row.date, row.shares, market.spec
    if shares is None:
        if isinstance(row, Member) or row.market_cap is None:
            raise InputError(f"{row.id} has no size", row.source, "Give shares or market_cap")
        as_of = snapshot.days.selection
        shares = row.market_cap / price(market, snapshot, row.id, as_of)
    return as_of, Position(
        shares=shares,
        free_float=rounded(free_float(market, row), spec.places.free_float, spec.readings.rounding),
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
        return day < as_of if isinstance(action, ShareChange) else lookups.is_valued(market, action)

    shares = shares_outstanding(market, id, line.shares, as_of, day, applies)
    return line if shares == line.shares else share_changes.with_shares(line, shares)


def _merged(
    market: ArmadaMarket,
    snapshot: Snapshot,
    own: Position,
    merger: Merger,
    cap_factors: Mapping[str, Decimal],
) -> Position:
    buyer, spec = merger.other or "", market.spec
    for id in (buyer, merger.id):
        _require_count(market, snapshot.rows[id], is_needed=True)
    # Without the buyer's row, two mergers into each other cannot go round in circles.
    others = evolve(snapshot, rows={id: row for id, row in snapshot.rows.items() if id != buyer})
    target = position(market, others, merger.id, merger.date, cap_factors)
    line = share_changes.after_merger(own, target, merger, market.actions_of(buyer), spec)
    if {buyer, merger.id} <= cap_factors.keys():
        factor = share_changes.survivor_cap_factor(own, target, line, merger, spec)
        return evolve(line, cap_factor=factor)
    return line


def _require_count(market: ArmadaMarket, row: Row, is_needed: bool) -> None:
    if is_needed and isinstance(row, Candidate) and not row.shares and _has_no_prices(market, row):
        cause = f"this needs the number of shares of {row.id}, which has only a market cap"
        raise InputError(cause, remedy="Give shares or price in universe.csv, or add its closes")


def _has_no_prices(market: ArmadaMarket, row: Candidate) -> bool:
    return not (row.price or (market.data.prices and row.id in market.data.prices.columns))


def _has_free_float(row: Candidate) -> bool:
    return any(one is not None for one in (row.free_float, row.blocks, row.ownership_limit))
