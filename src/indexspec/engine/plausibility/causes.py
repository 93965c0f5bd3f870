"""Naming the mistake that would account for the numbers of a case."""

from collections.abc import Callable, Iterator, Sequence
from math import isnan
from typing import Any, NamedTuple

from attrs import evolve

from indexspec.engine.plausibility.distance import move, near
from indexspec.engine.plausibility.theory import Case
from indexspec.model.actions import (
    CorporateAction,
    ParValueConversion,
    ShareChange,
)

# A smaller gap than the limit is enough where a mistake in an action accounts for it: so many
# usual moves, within these bounds. The mistake must leave at most a part of the gap.
_VISIBLE_MULTIPLE, LEAST_VISIBLE, MOST_VISIBLE, _LEFT_OVER = 6, 0.04, 0.15, 0.2
# Of a vast gap, it may leave as much as a bidder's premium.
_VAST, _PREMIUM = 20, 0.5
_SPLITS = ((3, 2), *(x for n in (2, 3, 4, 5, 10, 20) for x in ((n, 1), (1, n))))


class Mistake(NamedTuple):
    """A question for the user, the actions as they would be without it, and the one at fault."""

    question: str
    actions: Sequence[CorporateAction]
    suspect: CorporateAction | None
    code: str = ""


def likeliest(case: Case, gap: Callable[[Sequence[CorporateAction]], float]) -> Mistake | None:
    """The mistake in an action that accounts for nearly all of a visible gap."""
    visible = MOST_VISIBLE
    if not isnan(case.usual):
        visible = min(max(_VISIBLE_MULTIPLE * case.usual, LEAST_VISIBLE), MOST_VISIBLE)
    size = gap(case.actions)
    if size <= visible:
        return None
    enough = min(_LEFT_OVER * size, visible if size < _VAST else _PREMIUM)
    return next((x for x in _mistakes(case) if gap(x.actions) <= enough), None)


def _mistakes(case: Case) -> Iterator[Mistake]:
    """What may be wrong with the actions, the more telling first."""

    def changed(position: int, **terms: Any) -> list[CorporateAction]:
        return [evolve(x, **terms) if n == position else x for n, x in enumerate(case.actions)]

    def without(position: int) -> list[CorporateAction]:
        return [x for n, x in enumerate(case.actions) if n != position]

    for n, twin in case.twins.items():
        yield Mistake(
            f"is the {twin.tag} of {twin.date} on file twice?", without(n), case.actions[n]
        )
    for n, x in enumerate(case.actions):
        one, other = ("former_par", "new_par") if type(x) is ParValueConversion else ("new", "held")
        if getattr(x, one, None) and not isinstance(x, ShareChange):
            turned = changed(n, **{one: getattr(x, other), other: getattr(x, one)})
            question = f"is the ratio of the {x.tag} upside down, with {one} and {other} swapped?"
            yield Mistake(question, turned, x, "ratio-inverted")
    for n, x in enumerate(case.actions):
        if (amount := getattr(x, "amount", None)) and not isinstance(x, ShareChange):
            question = f"is the amount of the {x.tag} 100 times too"
            yield Mistake(
                f"{question} large, or its date wrong?", changed(n, amount=amount / 100), x
            )
            if case.close < float(case.before) / 2 or case.offer:
                yield Mistake(f"{question} small?", changed(n, amount=amount * 100), x)
    for n, x in enumerate(() if case.offer else case.actions):
        yield Mistake(
            f"is the date of the {x.tag} wrong, or are the prices adjusted?", without(n), x
        )


def question_of_close(case: Case, expected: float) -> str:
    """The likely cause where no action on file is at fault."""
    for new, held in _SPLITS:
        if near(case.close * new / held, expected, LEAST_VISIBLE / min(new, held)):
            return f"is a {new}-for-{held} split missing, or the close wrong?"
    return (
        factor_question("the close", case.close, expected)
        or "is an action missing, or the close wrong?"
    )


def factor_question(what: str, given: float, expected: float) -> str:
    for factor in (100, 1000):
        if near(move(given, expected) + 1, factor, MOST_VISIBLE):
            return f"is {what} {factor} times too {'large' if given > expected else 'small'}?"
    return ""
