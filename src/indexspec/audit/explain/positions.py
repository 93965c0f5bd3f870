"""What each position did in the day, and the history of one security."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from math import prod

from indexspec.audit.explain.evidence import described
from indexspec.audit.explain.parts import Contribution, SecurityHistory
from indexspec.audit.explain.replay import Replay
from indexspec.audit.plaintext import some
from indexspec.engine.loop import Bound
from indexspec.methods.ex_dates import restated_shares
from indexspec.model.actions import (
    CorporateAction,
    Dividend,
    Rights,
    SpecialDividend,
    Spinoff,
    StockDistribution,
)
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.results import Event, Reweighting, Verdict

_NONE, _ONE = Decimal(0), Decimal(1)
_PRICES = ("price", "previous_nav")
_PAID = (Dividend.tag, SpecialDividend.tag, Spinoff.tag, Rights.tag)


def contributions(day: Replay, index: Bound) -> tuple[Contribution, ...]:
    """Every position of this close or the one before: the largest contributions first."""
    data = index.data
    now = {x.id: x for x in day.holdings.components}
    before = {x.id: x for x in day.previous_holdings.components} if day.previous_holdings else {}
    due = [action for action in data.actions if day.since < action.date <= day.level.date]
    found = []
    for id in sorted({*before, *now}):
        old, new = before.get(id), now.get(id)
        price, move = new.price if new else _parting_close(id, day, index), None
        if old and old.price and price is not None:
            move = _worth(id, price, day, due) / old.price - 1
        found.append(
            Contribution(
                id=id,
                previous_shares=old.shares if old else _NONE,
                shares=new.shares if new else _NONE,
                previous_price=old.price if old else None,
                price=price,
                weight=new.weight if new else _NONE,
                move=move,
                basket_bp=old.weight * move * 10_000 if old and move is not None else None,
            )
        )
    return tuple(sorted(found, key=lambda x: (-abs(x.basket_bp or _NONE), -x.weight)))


def _parting_close(id: str, day: Replay, index: Bound) -> Decimal | None:
    """The close of a position that a review dropped; one removed had no part in the day."""
    prices, currency = index.data.require_prices(), index.spec.currency
    removed = any(isinstance(x, Event) and x.id == id and x.after == 0 for x in day.step.changes)
    foreign = prices.currencies.get(id, currency) != currency
    return None if removed or foreign else prices.close(id, day.level.date)


def _worth(id: str, price: Decimal, day: Replay, due: Sequence[CorporateAction]) -> Decimal:
    """What one share of the previous close has become at this one."""
    own = [action for action in due if action.id == id]
    kinds = {action.tag for action in own}
    events = [
        (x.kind, x.quantity, x.after / x.before)
        for x in day.step.changes
        if isinstance(x, Event) and x.id == id and x.kind in kinds and x.before and x.after
    ]
    # A guideline either adjusts the previous price, or gives the index more shares.
    if adjusted := [ratio for _, quantity, ratio in events if quantity in _PRICES]:
        return price / prod(adjusted, start=_ONE)
    reinvested = (x for kind, quantity, x in events if quantity == "shares" and kind in _PAID)
    units = prod(reinvested, start=restated_shares(_ONE, own, day.since, day.level.date))
    received = {x.id for x in day.step.changes if isinstance(x, Event) and x.kind in kinds}
    spun_off = (
        day.holdings.prices.get(x.other, _NONE) * x.new / x.held
        for x in own
        if isinstance(x, Spinoff | StockDistribution) and x.other in received
    )
    return units * sum(spun_off, price)


def history(id: str, day: Replay, index: Bound) -> SecurityHistory:
    """One security's latest verdict and all its events."""
    events = tuple(_events(id, day.changes))
    judged = (
        (review.date, verdict)
        for review in reversed(day.reviews)
        for verdict in review.verdicts
        if verdict.id == id
    )
    reviewed_on, verdict = next(judged, (None, None))
    position = next((x for x in day.holdings.components if x.id == id and x.shares), None)
    if not (events or verdict or position):
        _require_known(id, index.data)
    last_review = day.reviews[-1].date if day.reviews else None
    if verdict and reviewed_on == last_review:
        outcome = "selected it" if verdict.selected else "left it out"
        reason = f"The review of {reviewed_on} {outcome}: {verdict.reason} ({verdict.clause})."
    elif last_review:
        reason = f"It was not among the candidates of the review of {last_review}."
    else:
        reason = "It is a fixed part of the basket." if position else "It is not in the basket."
    current = verdict if reviewed_on == last_review else None
    concerning = [x for x in index.data.decisions if getattr(x, "id", None) == id]
    concerning.sort(key=lambda decision: (decision.date, decision.tag))
    return SecurityHistory(
        id=id,
        position=position,
        reason=f"{reason} {_since_review(bool(position), current, events)}".strip(),
        verdict=verdict,
        reviewed_on=reviewed_on,
        events=events,
        decisions=tuple(described(index, (x for x in concerning if x.date <= day.level.date))),
    )


def _since_review(held: bool, verdict: Verdict | None, events: Sequence[Event]) -> str:
    """When it came or went, and what explains a position that is not what the review wanted."""
    shares = [x for x in events if x.quantity == "shares"]
    turn = next((x for x in reversed(shares) if not (x.before if held else x.after)), None)
    wanted = bool(verdict and verdict.selected)
    if turn is None:
        return "It has not entered yet." if wanted and not held else ""
    cause = ", ".join(str(part) for part in (turn.clause, turn.source, turn.detail) if part)
    text = f"It {'entered' if held else 'left'} on {turn.date}: {turn.kind} ({cause})."
    if held and verdict and not wanted:
        text += " It is held until a rebalance has taken it out."
    return text


def _events(id: str, changes: Sequence[Event | Reweighting]) -> Iterator[Event]:
    for change in changes:
        if isinstance(change, Event):
            yield from (change,) if change.id == id else ()
        elif id in change.before or id in change.after:
            before, after = change.before.get(id, _NONE), change.after.get(id, _NONE)
            yield from Reweighting(
                date=change.date,
                kind=change.kind,
                clause=change.clause,
                before={id: before},
                after={id: after},
            ).events


def _require_known(id: str, data: MarketData) -> None:
    rows = (*data.actions, *data.weights, *data.records, *data.filings, *data.decisions)
    known = {*data.require_prices().ids, *filter(None, (getattr(x, "id", "") for x in rows))}
    if id not in known:
        folded = {name.casefold(): name for name in sorted(known)}
        close = get_close_matches(id.casefold(), folded, n=1)
        remedy = f"Did you mean '{folded[close[0]]}'?" if close else f"It has {some(sorted(known))}"
        raise InputError(f"the data has no security '{id}'", remedy=remedy)
