"""Why one security is in or out, and how it came by its shares."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches

from indexspec.audit.explain.evidence import described
from indexspec.audit.explain.parts import SecurityHistory
from indexspec.audit.explain.replay import Replay
from indexspec.audit.reviews.figures import Figures
from indexspec.audit.reviews.turnover import gist
from indexspec.engine.loop import Bound
from indexspec.model.data import MarketData
from indexspec.model.display import some
from indexspec.model.errors import InputError
from indexspec.model.results import Event, Reweighting, Verdict

_NONE = Decimal(0)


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
        reason = (
            f"The review of {reviewed_on} {outcome}: {gist(verdict.reason)} ({verdict.clause})."
        )
    elif last_review:
        reason = f"It was not among the candidates of the review of {last_review}."
    else:
        reason = "No review selects the positions of this index."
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
        last_review=last_review,
        figures=Figures(index.spec, day.reviews[-1].verdicts).deciding(current) if current else (),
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
