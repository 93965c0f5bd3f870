"""The capped weights of a selection, and the positions that they become at implementation."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from indexspec.guidelines.common import ONE_DAY, Journal, blaming
from indexspec.guidelines.common.operating import Figures
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Review
from .. import deletions, level, weighting
from ..lookups import EventRow, no_rule
from ..state import PastEvent, Position
from . import checks, sizes
from .candidates import Finding
from .snapshots import Snapshot


class Departed(NamedTuple):
    """A selected security that left on `date`, before implementation, with its last value."""

    date: datetime.date
    row: EventRow
    position: Position
    value: Decimal


class Composition(NamedTuple):
    """What a review leaves to implement. The `departed` are in their order of replacement."""

    review: Review
    ranking: tuple[str, ...]
    components: dict[str, Position]
    reserves: dict[str, Position]
    departed: list[Departed]


def weigh(snapshot: Snapshot, found: Mapping[str, Finding]) -> Review:
    """Cap the weights at the weighting day's closes, and give every verdict."""
    day, spec = snapshot.days.weighting, snapshot.market.spec
    held = {id: _position(snapshot, id, day) for id in sorted(found) if found[id].selected}
    prices = {id: sizes.price(snapshot, id, day) for id in held}
    float_caps = weighting.float_market_caps(held, prices)
    weights, caps, factors = weighting.capped_weights(float_caps, spec)
    checks.check_weighted(snapshot, held)
    verdicts = []
    for id, (clause, reason, figures, selected) in sorted(found.items()):
        if selected:
            size = {"shares": held[id].shares, "free_float_factor": held[id].free_float}
            cap = {"float_market_cap": float_caps[id], "cap": caps[id], "cap_factor": factors[id]}
            figures = {**figures, **size, **cap}
        row = snapshot.rows[id]
        verdicts.append(clause.verdict(spec, id, weights.get(id), reason or "", row, figures))
    warnings = snapshot.journal.warnings
    return Review(date=snapshot.days.selection, calculated=tuple(verdicts), warnings=warnings)


def composition(snapshot: Snapshot, review: Review, journal: Journal) -> Composition:
    """The components, reserves and departed on the implementation day. Cap factors stay."""
    ranks = {one.id: one.figures["rank"] for one in review.calculated if "rank" in one.figures}
    factors = {one.id: one.figures["cap_factor"] for one in review.calculated if one.selected}
    day, ranking = snapshot.days.implementation, tuple(sorted(ranks, key=ranks.__getitem__))
    gone, events = snapshot.gone_by(day), snapshot.standing(day)
    components, reserves, departed = {}, {}, {}
    for id in sorted({*factors, *ranking}):
        doubts = [x for x in events.get(id, ()) if x.kind in deletions.WITHOUT_RULE]
        if id not in factors:
            if id not in gone and not doubts:
                reserves[id] = _position(snapshot, id, day)
        elif id in gone:
            departed[id] = _departed(snapshot, gone[id], factors)
        else:
            for event in doubts:
                _require_settled(snapshot, event, journal)
            components[id] = _position(snapshot, id, day, factors)
    order = deletions.order_of_replacement({id: one.value for id, one in departed.items()})
    return Composition(review, ranking, components, reserves, [departed[id] for id in order])


def _position(
    snapshot: Snapshot, id: str, day: datetime.date, factors: Figures = FrozenMap()
) -> Position:
    line = sizes.position(snapshot, id, day, factors)
    with blaming(snapshot.rows[id]):
        level.free_float_factor(line.free_float, snapshot.market.spec)  # refuses one of zero
    return line


def _departed(snapshot: Snapshot, event: PastEvent, factors: Figures) -> Departed:
    if (row := snapshot.events[event]) is None:
        cause = f"the review needs the {event.kind} of {event.id} on {event.date}"
        raise InputError(cause, remedy=f"Give all actions and decisions after {snapshot.date}")
    id, eve = event.id, event.date - ONE_DAY
    before, line = (_position(snapshot, id, day, factors) for day in (eve, event.date))
    value = sizes.price(snapshot, id, eve) * level.index_shares(before)
    return Departed(event.date, row, line, value)


def _require_settled(snapshot: Snapshot, event: PastEvent, journal: Journal) -> None:
    """An insolvent security enters without a decision only if it has long traded on."""
    row = snapshot.events[event]
    if event.date > snapshot.settled_until(event.id, journal.day):
        day = snapshot.market.calendar.following(event.date)
        raise no_rule(event.kind, event.id, event.date, day, row.source if row else None)
    message = f"{event.id} is selected after its {event.kind} on {event.date}, without a decision"
    journal.warn("bought-despite-event", message, event.id, row)
