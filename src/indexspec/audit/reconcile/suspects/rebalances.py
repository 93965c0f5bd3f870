"""What makes a rebalance end in other shares: its weights, a stock's figures, or a holiday."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from attrs import asdict, evolve

from indexspec.audit.reconcile.following import FIT, followed, followed_pairs
from indexspec.audit.reconcile.runs import Setup
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    Unknown,
    cell,
    first_date,
    one_of,
    times,
    written,
)
from indexspec.model.records import TargetWeight
from indexspec.model.results import Review

_COST, _PLACES, _SHOWN = 3, 24, 10
# How long before a holiday a schedule that counts backwards may feel it.
_NOTICE = datetime.timedelta(days=21)


def weights(scene: Scene) -> Iterator[Suspect]:
    """Other weights at the review before the break, for the stocks whose prices it follows."""
    review = scene.review
    if review is None or not (ours := review.weights):
        return
    cost, ids = _COST + one_of(len(ours)), [id for id, fit in followed(scene, ours) if fit > FIT]
    if "weights" in scene.run.track.engine.guideline.tables:
        subject = f"the weights of {review.date} are"
        yield _reweighted(scene, review, dict.fromkeys(ours, Decimal(1)), f"{subject} equal")
        for earlier in [x for x in scene.result.reviews if x.date < review.date][-1:]:
            yield _reweighted(scene, review, earlier.weights, f"{subject} those of {earlier.date}")
        yield from (_weight(scene, review, id, None, cost) for id in ids)
        for id, other in followed_pairs(scene, ours):
            yield _weight(scene, review, id, other, cost + one_of(len(ours)) - 1)
    for id in ids[:2]:
        yield from _figures(scene, id, cost)


def _reweighted(
    scene: Scene, review: Review, theirs: Mapping[str, Decimal], description: str
) -> Change:
    """Weights given for a review, scaled to the sum that its own have."""
    day = review.given[0].date if review.given else review.date

    def given() -> Setup:
        total = sum(review.weights.values())
        scale = total / sum(theirs.values(), Decimal(0))
        scaled = {id: round(weight * scale, _PLACES) for id, weight in theirs.items() if weight}
        scaled[max(scaled, key=scaled.__getitem__)] += total - sum(scaled.values())
        rows = (TargetWeight(date=day, id=id, weight=weight) for id, weight in scaled.items())
        kept = (x for x in scene.setup.data.weights if x.date != day)
        return scene.setup.with_tables(weights=(*kept, *rows))

    since = min(day, review.date)
    return Change(kind="weight", description=description, setup=given, cost=_COST, since=since)


def _weight(scene: Scene, review: Review, id: str, other: str | None, cost: float) -> Unknown:
    """One weight, at the expense of one other stock or of all."""
    ours = review.weights
    was, source = ours[id], next((x.source for x in review.given if x.id == id), None)

    def shown(weight: Decimal) -> str:
        return written(round(weight, _SHOWN))

    def change(value: Decimal) -> Change:
        theirs = {**ours, id: value}
        rest = "before all are scaled to their sum"
        if other:
            theirs[other] += was - value
            rest = f"and that of {other} is {shown(theirs[other])}, not {shown(ours[other])}"
        text = f"the weight of {id} on {review.date} is {shown(value)}, not {shown(was)}, {rest}"
        if not value and not other:
            text = f"{id} is left out of the weights of {review.date}"
        return evolve(
            _reweighted(scene, review, theirs, text),
            cost=cost,
            subject=frozenset({id, other}),
            parameter="weight",
            value=value,
            was=was,
            source=source,
        )

    likely = [ours[other]] if other else times(was, "0", "0.1", "10")
    return Unknown(was=was, change=change, probes=times(was, "0.5", "1.1"), likely=likely)


def _figures(scene: Scene, id: str, cost: float) -> Iterator[Unknown]:
    """The numbers in a stock's latest row of each of the guideline's own tables."""
    rows = [x for x in scene.setup.data.records if getattr(x, "id", None) == id]
    latest = {type(x): x for x in sorted(rows, key=first_date) if first_date(x) <= scene.day}
    for row in latest.values():
        for name, number in asdict(row, recurse=False).items():
            if isinstance(number, Decimal):
                when = f" on {row.date}" if hasattr(row, "date") else ""
                yield cell(scene.setup, row, name, "weight", f"{name} of {id}{when}", cost + 1)


def holidays(scene: Scene) -> Iterator[Change]:
    """A day that only one side takes as a holiday."""
    calendar = scene.run.track.bound().calendar
    first, last = scene.onset - _NOTICE, scene.day + _NOTICE
    lacking = [day for day in scene.lacking if first <= day <= last]
    for day in lacking[:5]:
        yield _holiday(scene, [day], _COST)
    if len(scene.lacking) > 1 and lacking:
        yield _holiday(scene, scene.lacking, _COST + 1)
    closed = sorted(day for day in calendar.closed if first <= day <= last)
    if scene.review:
        yield from (_holiday(scene, [x], _COST + 2) for x in closed)
        # A level may be published on a day that the schedule skips; any of them moves it alike.
        traded = min(x.date for x in scene.trades)
        for day in sorted({scene.review.date, traded} - set(lacking)):
            yield evolve(_holiday(scene, [day], _COST + 6), stand_in=True, subject="holiday")


def _holiday(scene: Scene, days: Sequence[datetime.date], cost: float) -> Change:
    setup, calendar = scene.setup, scene.run.track.bound().calendar
    other = evolve(calendar, closed=calendar.closed ^ set(days))
    calendars = (other, *(x for x in setup.data.calendars if x.name != calendar.name))
    kept = {day: scene.run.level(day) for day in days if day in scene.judge.days}
    what = "a business day" if days[0] in calendar.closed else "a holiday"
    description = f"{days[0]} is {what}" + " for the schedule" * bool(kept)
    if len(days) > 1:
        description = f"the {len(days)} days that are not published are holidays"
    return Change(
        kind="holiday",
        description=description,
        setup=lambda: setup.with_tables(calendars=calendars)._replace(kept={**setup.kept, **kept}),
        cost=cost,
        since=days[0] - _NOTICE,
        parameter="calendar",
    )
