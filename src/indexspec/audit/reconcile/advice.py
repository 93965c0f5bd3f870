"""What to say of a break that has no remedy: its kind, and the data that would settle it."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence

from indexspec.audit.reconcile.findings import Shape
from indexspec.audit.reconcile.following import followed
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.shapes import misdating
from indexspec.audit.reconcile.suspects.changes import Change
from indexspec.model.display import counted, some

# The part of a difference's movement that one stock must account for to be pointed at.
_FOLLOWS = 0.9
_RIVALS = 3


def advice(
    scene: Scene, shape: Shape, later: Sequence[datetime.date], rivals: Sequence[Change]
) -> str:
    """`later` are the days of further steps, and `rivals` changes that fit but prove nothing."""
    sentences = [repetition(scene), *_of_shape(scene, shape, later)]
    if rivals:
        fitting = "; or if ".join(x.description for x in rivals[:_RIVALS])
        more = f"; or {len(rivals) - _RIVALS} more" if len(rivals) > _RIVALS else ""
        doubt = "cannot choose" if len(rivals) > 1 else "cannot tell that from chance"
        sentences.append(f"It would fit if {fitting}{more}. At these decimals the levels {doubt}.")
    return " ".join(filter(None, sentences))


def repetition(scene: Scene) -> str:
    """A remark, if the published level has not moved."""
    values, n = scene.judge.values, scene.n
    repeats = n and values[n] == values[n - 1] and not scene.is_faint
    return "The published level repeats the one before it." if repeats else ""


def _of_shape(scene: Scene, shape: Shape, later: Sequence[datetime.date]) -> Iterator[str]:
    day, before = scene.day, scene.shifted(scene.day, -1)
    match shape:
        case "no_level" if problem := scene.run.track.problem:
            yield f"With the remedies above the run stops, and so does the search: {problem}"
        case "no_level":
            yield "The guideline gives no level for this day."
            yield "The other side's disruptions and decisions would settle it."
        case "dates":
            way = misdating(scene)
            yield f"The published levels are those calculated for the day {way}: check the dates."
        case "factor":
            yield "The levels differ by a nearly constant factor from the first day compared."
            yield "Earlier levels, or the other side's start and base level, would settle it."
        case "last_digit":
            yield "The difference stays within the last digit, as rounding or a tiny fault would."
            yield "Levels with more decimals would settle it."
        case "passing":
            yield "The difference passes, as a wrong or stale close or exchange rate would."
            yield _unmoved_closes(scene)
            yield f"The other side's closes and exchange rates of {day} would settle it."
        case "drift":
            yield "The difference grows steadily, as a fee, a day count or a rate would make it."
            yield "The other side's rates and accruals over a few days would settle it."
        case "steps":
            yield f"The difference steps again on {counted(len(later), 'day')}: {some(later)}."
            yield _common_event(scene, [day, *later])
            yield "The other side's events and closes of those days would settle it."
        case "step":
            yield "The difference is one step that stays, as an event treated otherwise would be."
            yield _followed_stock(scene)
            yield f"The other side's events of {day}, or its shares on {before} and {day}"
            yield "(--holdings), would settle it."
        case "prices":
            yield "The difference moves from day to day, as it does when other shares are held."
            yield _followed_stock(scene)
            yield f"The other side's shares on {day} (--holdings) would settle it."


def _unmoved_closes(scene: Scene) -> str:
    """The stale close may be ours, and the other side's is then no number that could be guessed."""
    prices, before = scene.setup.data.require_prices(), scene.shifted(scene.day, -1)
    ids = [
        id
        for id in scene.weights
        if prices.close(id, scene.day) in (None, prices.close(id, before))
    ]
    return f"Our own close is missing or unchanged for {some(ids)}." if ids else ""


def _followed_stock(scene: Scene) -> str:
    best = followed(scene, scene.setup.data.require_prices().ids)[:1]
    return "".join(f"It follows the price of {id}." for id, fit in best if fit >= _FOLLOWS)


def _common_event(scene: Scene, days: Sequence[datetime.date]) -> str:
    kinds = Counter(kind for kind, _ in {(x.kind, x.date) for x in scene.result.changes})
    there = Counter(
        kind for kind, _ in {(x.kind, x.date) for x in scene.result.changes if x.date in days}
    )
    rare = len(scene.result.levels) / 2
    common = sorted(x for x, count in there.items() if count == len(days) and kinds[x] < rare)
    return f"Each has an event of the kind {common[0]}." if common else ""
