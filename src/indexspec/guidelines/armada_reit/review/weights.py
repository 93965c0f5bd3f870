"""The capped weights of a selection, and the positions that they become at implementation."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import frozen

from indexspec.guidelines.common import ONE_DAY, Journal, blaming
from indexspec.guidelines.common.operating import Figures
from indexspec.model.actions import Merger
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Review, Verdict
from .. import deletions, level, lookups, share_changes, weighting
from ..lookups import ArmadaMarket, named
from ..parameters import ArmadaSpec
from ..state import PastEvent, Position
from . import history, sizes, snapshots
from .snapshots import Snapshot
from .verdicts import Selection


@frozen
class Departed:
    """A selected security that left on `date`, before implementation, with its last value."""

    date: datetime.date
    row: history.EventRow
    position: Position
    value: Decimal


@frozen
class Composition:
    """What a review leaves to implement."""

    components: dict[str, Position]
    reserves: dict[str, Position]
    ranking: tuple[str, ...]
    departed: list[Departed]


def weigh(
    market: ArmadaMarket, snapshot: Snapshot, selection: Selection, journal: Journal
) -> Review:
    """Cap the weights at the weighting day's closes, and give every verdict."""
    day, spec = snapshot.days.weighting, market.spec
    held = {id: _position(market, snapshot, id, day) for id in sorted(selection.chosen)}
    float_caps = {
        id: sizes.price(market, snapshot, id, day) * one.shares * one.free_float
        for id, one in held.items()
    }
    weights, caps, factors = capped_weights(float_caps, spec)
    figures = {
        id: {
            "shares": one.shares,
            "free_float_factor": one.free_float,
            "float_market_cap": float_caps[id],
            "cap": caps[id],
            "cap_factor": factors[id],
        }
        for id, one in held.items()
    }
    _warn_of_sizes(market, snapshot, selection.chosen, journal)
    verdicts = tuple(
        Verdict(
            id=id,
            selected=id in weights,
            weight=weights.get(id, Decimal(0)),
            clause=finding.clause.of(spec),
            reason=finding.reason or "",
            figures={**finding.figures, **figures.get(id, {})},
            source=snapshot.rows[id].source,
        )
        for id, finding in sorted(selection.findings.items())
    )
    return Review(date=snapshot.days.selection, calculated=verdicts, warnings=journal.warnings)


def capped_weights(float_caps: Figures, spec: ArmadaSpec) -> tuple[Figures, Figures, Figures]:
    """The steps of section 2.3: each security's weight, cap and cap factor."""
    within_maximum = weighting.weights_within_maximum(float_caps, spec.weighting)
    caps = weighting.ladder_caps(float_caps, spec.weighting)
    weights = weighting.weights_within_ladder(within_maximum, caps)
    return weights, caps, weighting.cap_factors(weights, float_caps, spec)


def composition(
    market: ArmadaMarket, snapshot: Snapshot, review: Review, journal: Journal
) -> Composition:
    """The components, reserves and departed on the implementation day. Cap factors stay."""
    ranks = {one.id: one.figures["rank"] for one in review.calculated if "rank" in one.figures}
    factors = {one.id: one.figures["cap_factor"] for one in review.calculated if one.selected}
    day, ranking = snapshot.days.implementation, tuple(sorted(ranks, key=ranks.__getitem__))
    gone, events = snapshots.gone_by(market, snapshot, day), snapshots.standing(snapshot, day)
    new = Composition({}, {}, ranking, [])
    for id in sorted({*factors, *ranking}):
        doubts = [x for x in events.get(id, ()) if x.kind in deletions.WITHOUT_RULE]
        if id not in factors:
            if id not in gone and not doubts:
                new.reserves[id] = _position(market, snapshot, id, day)
        elif id in gone:
            new.departed.append(_departed(market, snapshot, gone[id], factors))
        else:
            for event in doubts:
                _require_settled(market, snapshot, event, journal)
            new.components[id] = _position(market, snapshot, id, day, factors)
    return new


def _position(
    market: ArmadaMarket,
    snapshot: Snapshot,
    id: str,
    day: datetime.date,
    cap_factors: Mapping[str, Decimal] = FrozenMap(),
) -> Position:
    line = sizes.position(market, snapshot, id, day, cap_factors)
    with blaming(snapshot.rows[id]):
        level.free_float_factor(line.free_float, market.spec)  # refuses one that rounds to zero
    return line


def _departed(
    market: ArmadaMarket, snapshot: Snapshot, event: PastEvent, factors: Mapping[str, Decimal]
) -> Departed:
    if (row := snapshot.events[event]) is None:
        cause = f"the review needs the {event.kind} of {event.id} on {event.date}"
        raise InputError(cause, remedy=f"Give all actions and decisions after {snapshot.date}")
    id, eve = event.id, event.date - ONE_DAY
    before, line = (_position(market, snapshot, id, day, factors) for day in (eve, event.date))
    value = sizes.price(market, snapshot, id, eve) * level.index_shares(before)
    return Departed(event.date, row, line, value)


def _require_settled(
    market: ArmadaMarket, snapshot: Snapshot, event: PastEvent, journal: Journal
) -> None:
    """An insolvent security enters without a decision only if it has long traded on."""
    row = snapshot.events[event]
    if event.date > snapshots.settled_until(market, snapshot, event.id, journal.day):
        day = market.calendar.following(event.date)
        raise lookups.no_rule(event.kind, event.id, event.date, day, row.source if row else None)
    message = f"{event.id} is selected after its {event.kind} on {event.date}, without a decision"
    journal.warn("bought-despite-event", message, event.id, row)


def _warn_of_sizes(
    market: ArmadaMarket, snapshot: Snapshot, chosen: Sequence[str], journal: Journal
) -> None:
    rows, day = snapshot.rows, snapshot.days.weighting
    if stale := [id for id in chosen if not sizes.is_priced_on(market, rows[id], day)]:
        message = f"weighted at earlier prices, for want of a close on {day}: {named(stale)}"
        journal.warn("weights-from-earlier-prices", message)
    buyers, unknown = list(chosen), []
    for buyer in buyers:  # it grows by the companies that they take over
        own = market.actions_of(buyer)
        for x in sizes.issues(market, buyer, snapshot.date, snapshot.days.implementation):
            if isinstance(x, Merger) and not share_changes.is_counted_elsewhere(x, own):
                if not sizes.is_sized(rows.get(x.id)):
                    unknown.append(x.id)
                elif x.id not in buyers:
                    buyers.append(x.id)
    if unknown:
        message = "the snapshot has no size for these, so their buyers' new shares are left out: "
        journal.warn("merger-shares-unknown", message + named(unknown))
