"""Who a review brings into the index and who it takes out."""

import datetime
import re
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from itertools import takewhile

from attrs import frozen

from indexspec.audit.reviews.figures import Figures
from indexspec.engine.binding import parts_of
from indexspec.engine.loop import Bound, steps
from indexspec.engine.normalising.showing import Shown
from indexspec.model.actions import IdChange
from indexspec.model.display import counted, some
from indexspec.model.fields import checked
from indexspec.model.results import Event, Holdings, Review, Reweighting, Verdict
from indexspec.model.spec import Spec

_DATE = re.compile(r"\d{4}-\d\d-\d\d")


@frozen(kw_only=True, field_transformer=checked)
class Mover:
    """A security that enters or leaves. `figures` decided it, each beside its threshold.

    A member that was not even a candidate has no `clause`.
    """

    id: str
    clause: str = ""
    reason: str
    weight: Decimal = Decimal(0)
    figures: tuple[str, ...] = ()


@frozen(kw_only=True, field_transformer=checked)
class Turnover:
    """A review against what the index held on the eve of its day.

    `departed` are the events by which members have left since the review before.
    """

    date: datetime.date
    candidates: int
    selected: int
    entering: tuple[Mover, ...]
    leaving: tuple[Mover, ...]
    departed: tuple[Event, ...]

    @property
    def is_start(self) -> bool:
        """Whether the index held nothing before."""
        return len(self.entering) == self.selected and not self.leaving

    def __str__(self) -> str:
        if self.is_start:
            return f"{self.selected:,} of {self.candidates:,} selected as the first members"
        sides = (("enters", "enter", self.entering), ("leaves", "leave", self.leaving))
        moves = [
            f"{counted(len(movers), one, many)} ({some([x.id for x in movers])})"
            for one, many, movers in sides
            if movers
        ]
        outcome = ", ".join(moves) or "nobody enters or leaves"
        return f"{self.selected:,} of {self.candidates:,} selected; {outcome}"


def turnover(
    spec: Spec,
    review: Review,
    reviews: Iterable[Review],
    changes: Sequence[Event | Reweighting],
    last: Holdings | None,
) -> Turnover:
    """`reviews` and `changes` are those of a run, which lead up to its `last` holdings."""
    since = max((x.date for x in reviews if x.date < review.date), default=datetime.date.min)
    verdicts = {x.id: x for x in review.verdicts}
    figures = Figures(spec, list(verdicts.values()))
    held = _members(review.date, changes, last, verdicts)
    absent = "not among the given weights" if review.given else "not in this review's universe"

    def mover(x: Verdict) -> Mover:
        reason, deciding = gist(x.reason), figures.deciding(x)
        return Mover(id=x.id, clause=x.clause, reason=reason, weight=x.weight, figures=deciding)

    return Turnover(
        date=review.date,
        candidates=len(verdicts),
        selected=sum(x.selected for x in verdicts.values()),
        entering=tuple(mover(x) for x in verdicts.values() if x.selected and x.id not in held),
        leaving=(
            *(mover(x) for x in verdicts.values() if not x.selected and x.id in held),
            *(Mover(id=id, reason=absent) for id in sorted(held - verdicts.keys())),
        ),
        departed=tuple(
            x
            for x in changes
            if isinstance(x, Event) and x.quantity == "shares" and x.before and x.after == 0
            if since <= x.date < review.date
        ),
    )


def turnover_of(index: Bound, review: Review) -> Turnover:
    """That of a review made apart from a run. Call it from a function marked `exact`."""
    eve, last = review.date - datetime.timedelta(days=1), None
    reviews: list[Review] = []
    changes: list[Event | Reweighting] = []
    for _, last in steps(index, eve) if index.first_day() <= eve else ():
        reviews += last.reviews
        changes += last.changes
    # A member that takes a new id on the review's own day is still the same member.
    shown = Shown(parts_of(index).ids, review.date)
    held = shown.holdings(index.holdings(last.state)) if last else None
    return turnover(index.spec, review, reviews, changes, held)


def gist(reason: str) -> str:
    """A verdict's reason without the dated notes on its sources that may follow it."""
    first, *notes = reason.split("; ")
    return "; ".join((first, *takewhile(lambda note: not _DATE.search(note), notes)))


def _members(
    day: datetime.date,
    changes: Sequence[Event | Reweighting],
    last: Holdings | None,
    candidates: Collection[str],
) -> set[str]:
    """What was held before a day. Going backward serves a resumed run too, which has no start."""
    shares = dict(last.shares) if last else {}
    for change in reversed(_up_to_a_whole_basket(x for x in changes if x.date >= day)):
        if isinstance(change, Reweighting):
            shares = dict(change.before)
        elif change.quantity == "shares" and change.before is not None:
            shares[change.id] = change.before
        elif change.kind == IdChange.tag and change.id in shares and change.id not in candidates:
            shares[change.detail.removeprefix("formerly ")] = shares.pop(change.id)
    return {id for id, count in shares.items() if count}


def _up_to_a_whole_basket(changes: Iterable[Event | Reweighting]) -> list[Event | Reweighting]:
    found = []
    for change in changes:
        found.append(change)
        if isinstance(change, Reweighting):
            break
    return found
