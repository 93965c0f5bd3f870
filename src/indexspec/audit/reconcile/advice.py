"""What to say of a break that has no remedy: its kind, and the data that would settle it."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence

from indexspec.audit.reconcile.findings import Shape
from indexspec.audit.reconcile.following import followed, moves_on_ex_dates, moves_with_the_index
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.shapes import healing, is_cut_off, misdating
from indexspec.audit.reconcile.suspects.changes import Change
from indexspec.audit.reconcile.suspects.positions import unmoved
from indexspec.audit.reconcile.weighing import Verdict, is_of_an_event
from indexspec.model.display import counted, some

# The part of a difference's movement that one stock must account for to be pointed at.
_FOLLOWS = 0.9
_RIVALS = 3


def advice(scene: Scene, shape: Shape, later: Sequence[datetime.date], verdict: Verdict) -> str:
    """`later` are the days of further steps. What the `verdict` names was not borne out."""
    sentences = [_repetition(scene), *(_of_pattern(scene, shape) or _of_shape(scene, shape, later))]
    if verdict.named and is_of_an_event(best := verdict.named[0]):
        near = best.change.description
        sentences.append(f"This day would match if {near}, but later days do not confirm it.")
    if rivals := verdict.rivals:
        fitting = "; or if ".join(x.description for x in rivals[:_RIVALS])
        more = f"; or {len(rivals) - _RIVALS} more" if len(rivals) > _RIVALS else ""
        doubt = "cannot choose" if len(rivals) > 1 else "cannot tell that from chance"
        sentences.append(f"It would fit if {fitting}{more}. At these decimals the levels {doubt}.")
    return " ".join(filter(None, sentences))


def caveat(scene: Scene, remedy: Change) -> str:
    """What to know beside a remedy."""
    if remedy.kind == "base_level" and scene.has_unseen_past and not scene.is_rebased:
        return (
            "A fault before the first published day would show as such a factor too. "
            "Earlier levels would settle it."
        )
    return _repetition(scene)


def _repetition(scene: Scene) -> str:
    values, n = scene.judge.values, scene.n
    repeats = n and values[n] == values[n - 1] and not scene.is_faint
    return "The published level repeats the one before it." if repeats else ""


def _of_pattern(scene: Scene, shape: Shape) -> list[str]:
    """What says more than the shape alone, if anything does."""
    if shape == "last_digit" and is_cut_off(scene):
        return ["Every published level is ours cut off at the last digit, instead of rounded."]
    if shape in ("drift", "steps", "prices") and moves_on_ex_dates(scene):
        return [
            "The difference moves on ex-dates, as when dividends are treated otherwise.",
            "The other side's dividends, and its shares around one ex-date, would settle it.",
        ]
    if shape in ("drift", "prices") and moves_with_the_index(scene):
        return [
            "The difference moves with the index itself, as another exposure would make it.",
            "The other side's exposure and volatility over a few days would settle it.",
        ]
    return []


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
            if scene.has_unseen_past:
                yield "Another base would do that, and so would a fault before that day."
            yield "Earlier levels, or the other side's start and base level, would settle it."
        case "last_digit":
            yield "The difference stays within the last digit, as it would with other rounding,"
            yield "floating-point arithmetic or a tiny fault."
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
    ids = list(unmoved(scene, scene.judge.days[scene.n : healing(scene) or scene.n + 1]))
    return (
        f"Our own close is missing or unchanged for {some(ids)}, perhaps by chance." if ids else ""
    )


def _followed_stock(scene: Scene) -> str:
    (id, fit), *others = followed(scene, scene.setup.data.require_prices().ids)
    # Among hundreds of stocks some fit by chance, but then others fit nearly as well.
    stands_out = fit >= _FOLLOWS and all(1 - x > 2 * (1 - fit) for _, x in others)
    return f"It follows the price of {id}." if stands_out else ""


def _common_event(scene: Scene, days: Sequence[datetime.date]) -> str:
    kinds = Counter(kind for kind, _ in {(x.kind, x.date) for x in scene.result.changes})
    there = Counter(
        kind for kind, _ in {(x.kind, x.date) for x in scene.result.changes if x.date in days}
    )
    rare = len(scene.result.levels) / 2
    common = sorted(x for x, count in there.items() if count == len(days) and kinds[x] < rare)
    return f"Each has an event of the kind {common[0]}." if common else ""
