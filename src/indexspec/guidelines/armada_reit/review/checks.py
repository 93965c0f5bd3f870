"""Warnings about data that a review would take in silence, although it cannot be right."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import Journal
from indexspec.model.actions import Merger
from .. import fundamentals, share_changes
from ..fundamentals import FLOWS
from ..inputs import Candidate, Fundamentals
from ..lookups import named
from . import sizes
from .snapshots import Snapshot

# An annual filing is at most some 15 months old when the next one is due.
_STALE = datetime.timedelta(days=550)
_RECENT = datetime.timedelta(days=185)
_SEVERAL = 3
# Restatements and a changing number of shares explain smaller differences.
_YEAR_TOLERANCE = Decimal("0.2")
_SIZE_FACTOR = 2


def check_events(snapshot: Snapshot) -> None:
    """Warn of events since the snapshot that the index has seen, and the data no longer has."""
    for event, row in snapshot.events.items():
        if row is None and event.id in snapshot.rows and event.date > snapshot.date:
            message = (
                f"the {event.kind} of {event.id} on {event.date} is no longer on file, so the "
                f"review may miss its effect: give all actions and decisions after {snapshot.date}"
            )
            snapshot.journal.warn("missing-actions", message, event.id)


def check_members(snapshot: Snapshot, members: frozenset[str]) -> None:
    """Warn where a universe disagrees with the index about its components."""
    rows, marked, journal = snapshot.candidates, snapshot.marked_members(), snapshot.journal
    if wrong := [row for row in rows if marked is not None and row.member != (row.id in members)]:
        message = "the index's own components count, and the member column differs for "
        journal.warn("member-differs", message + named(row.id for row in wrong), row=wrong[0])
    if absent := members - snapshot.rows.keys():
        message = f"components without a row in the universe: {named(absent)}"
        journal.warn("members-not-in-universe", message)


def check_size(snapshot: Snapshot, row: Candidate) -> None:
    """Warn if a row's price is far from its close, or its market cap from shares x price."""
    market, currency = snapshot.market, snapshot.currencies[row.id]
    close, ratios = market.close(row.id, row.date), {}
    if row.price and close:
        ratios["price", "close"] = row.price / close
    is_foreign = currency != market.spec.currency
    has_rate = not is_foreign or market.rates.has_new(currency, datetime.date.min, row.date)
    if row.shares and row.market_cap and (row.price or close) and has_rate:
        value = row.shares * sizes.price(snapshot, row.id, row.date)
        ratios["market_cap", "shares x price"] = row.market_cap / value
    for (one, other), ratio in ratios.items():
        if max(ratio, 1 / ratio) > _SIZE_FACTOR:
            message = f"the {one} of {row.id} is {ratio:.3g} times its {other}: check the units"
            snapshot.journal.warn("inconsistent-figures", message, row.id, row)


def check_filings(
    id: str,
    filings: Sequence[Fundamentals],
    behind: Mapping[str, Sequence[Fundamentals]],
    cutoff: datetime.date,
    journal: Journal,
) -> None:
    """Warn if the filings `behind` a figure are outdated, or quarters contradict their year."""
    newest = max((x.period_end for x in filings), default=cutoff)
    current = max(newest, cutoff - _STALE)
    if old := [name for name, rows in behind.items() if rows[0].period_end < current]:
        used = behind[old[0]][0]
        message = f"{id} is scored on its {', '.join(old)} up to {used.period_end}, as later "
        journal.warn("stale-filing", message + "filings are missing or incomplete", id, used)
    quarters = fundamentals.known_filings(filings, "quarterly", cutoff)
    for year in fundamentals.known_filings(filings, "annual", cutoff)[:1]:
        if wrong := [x for x in FLOWS if x in behind and _contradicts(x, year, quarters)]:
            message = (
                f"the quarters of {id} contradict its year to {year.period_end} in "
                f"{', '.join(wrong)}: give each quarter alone, not the year to date"
            )
            journal.warn("inconsistent-figures", message, id, year)


def check_payments(row: Candidate, counts: Sequence[Decimal | None], journal: Journal) -> None:
    """Warn if the latest year has another number of payments than the one it is compared with."""
    if counts[0] and counts[-1] and counts[0] != counts[-1]:
        message = (
            f"{row.id} has {counts[0]} dividends in the last year and {counts[-1]} in the first: "
            "is one missing, special, or paid in another year?"
        )
        journal.warn("uneven-dividends", message, row.id, row)


def check_filers(snapshot: Snapshot) -> None:
    """Warn if several companies that have filed lately have no row in the universe."""
    first, last = snapshot.days.selection - _RECENT, snapshot.days.selection
    gone = (event.id for event in snapshot.events if event.ends and event.date <= last)
    present = {*snapshot.rows, *gone, *(row.company for row in snapshot.candidates)}
    filings = snapshot.market.filings
    filers = {id for id, rows in filings.items() if any(first < x.filed <= last for x in rows)}
    if len(absent := filers - present) >= _SEVERAL:
        message = f"these have recent fundamentals, but no row in the universe: {named(absent)}"
        snapshot.journal.warn("filers-not-in-universe", message)


def check_weighted(snapshot: Snapshot, chosen: Collection[str]) -> None:
    """Warn if a weight rests on an earlier price, or lacks the shares issued for a merger."""
    market, rows, day = snapshot.market, snapshot.rows, snapshot.days.weighting
    if stale := [id for id in chosen if not sizes.is_priced_on(market, rows[id], day)]:
        message = f"weighted at earlier prices, for want of a close on {day}: {named(stale)}"
        snapshot.journal.warn("weights-from-earlier-prices", message)
    buyers, unknown = list(chosen), []
    for buyer in buyers:  # it grows by the companies that they take over
        own = market.actions_of(buyer)
        for x in market.issues(buyer, snapshot.date, snapshot.days.implementation):
            if isinstance(x, Merger) and not share_changes.is_counted_elsewhere(x, own):
                if not sizes.is_sized(rows.get(x.id)):
                    unknown.append(x.id)
                elif x.id not in buyers:
                    buyers.append(x.id)
    if unknown:
        message = "the snapshot has no size for these, so their buyers' new shares are left out: "
        snapshot.journal.warn("merger-shares-unknown", message + named(unknown))


def _contradicts(name: str, year: Fundamentals, quarters: Sequence[Fundamentals]) -> bool:
    whole, rest = getattr(year, name), getattr(fundamentals.fourth_quarter(year, quarters), name)
    if rest is None:
        return False
    stated = getattr(fundamentals.last_quarter(year, quarters), name, None)
    # Without a fourth quarter to compare, three must not exceed the year by much.
    excess = -rest if stated is None else abs(stated - rest)
    return bool(excess > _YEAR_TOLERANCE * abs(whole))
