"""Judging a case, and naming the mistake that would account for its numbers."""

from collections.abc import Callable, Iterator, Sequence
from math import isnan
from typing import Any, NamedTuple

from attrs import evolve

from indexspec.engine.plausibility.exchange import RATE_JUMP
from indexspec.engine.plausibility.theory import Case, Handout
from indexspec.engine.plausibility.wording import move, near
from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import (
    CashAcquisition,
    CorporateAction,
    Merger,
    ParValueConversion,
    ShareChange,
)
from indexspec.model.errors import InputError
from indexspec.model.memory import Doubt

# A smaller gap than the limit is enough where a mistake in an action accounts for it: so many
# usual moves, within these bounds. The mistake must leave at most a part of the gap.
_VISIBLE_MULTIPLE, LEAST_VISIBLE, _MOST_VISIBLE, _LEFT_OVER = 6, 0.04, 0.15, 0.2
_LARGEST_PREMIUM, _LARGEST_FALL = 1.0, 20
_SPLITS = ((3, 2), *(x for n in (2, 3, 4, 5, 10, 20) for x in ((n, 1), (1, n))))


class Mistake(NamedTuple):
    """A question for the user, the actions as they would be without it, and the one at fault."""

    question: str
    actions: Sequence[CorporateAction]
    suspect: CorporateAction | None
    code: str = ""


def doubt_of_close(case: Case) -> Doubt | None:
    """Whether a close is too far from its theoretical price, in the index currency."""

    def gap(actions: Sequence[CorporateAction]) -> float:
        expected = case.expected(actions)
        converted = move(case.close * case.rate, expected * case.previous_rate)
        # A rate that jumps has a doubt of its own, in the place of one for each of its stocks.
        has_jumped = move(case.rate, case.previous_rate) > RATE_JUMP
        return min(converted, move(case.close, expected)) if has_jumped else converted

    expected = case.expected(case.actions)
    if not expected and (impossible := _outweighed_parent(case)):
        return impossible
    if _is_announced(case, expected):
        return None
    size, mistake = gap(case.actions), _likeliest(case, gap)
    unsplit = [x for x in case.actions if not share_ratio(x)]
    is_split = expected and move(expected, case.expected(unsplit)) > _MOST_VISIBLE
    if is_split and gap(unsplit) < size and not (mistake and mistake.code):
        question = "are the prices adjusted for the split, or is its date wrong?"
        question = mistake.question if mistake and case.twins else question
        mistake = Mistake(question, unsplit, None, "split-without-move")
    if size <= case.limit and not mistake:
        return None
    return Doubt(
        code=(mistake and mistake.code) or "unexplained-move",
        date=case.day,
        id=case.id,
        finding=_finding(case, expected),
        cause=mistake.question if mistake else _question(case, expected),
        source=mistake.suspect.source if mistake and mistake.suspect else None,
    )


def doubt_of_terms(case: Case, offer: Merger | CashAcquisition) -> Doubt | None:
    """Whether what an exit pays is too far from the last close."""
    before, worth = float(case.before), case.worth(case.actions)
    mistake = _likeliest(case, lambda actions: move(case.worth(actions), before))
    code = "implausible-terms"
    finding = f"the {offer.tag} of {case.id} pays {worth:g} for a share that closed at {before:g}"
    if mistake and (mistake.code or move(worth, before) > _LARGEST_PREMIUM):
        code, cause = mistake.code or code, mistake.question
    elif move(worth, before) > _LARGEST_PREMIUM:
        cause = "are its terms wrong, or a close?"
    elif isinstance(offer, Merger) and offer.other in case.new and _is_one_for_one(offer):
        code, cause = "possible-id-change", "if only the id changes, enter it as an id_change"
        finding = f"{case.id} merges share for share into {offer.other}, which has no earlier close"
    else:
        return None
    return Doubt(
        code=code, date=offer.date, id=case.id, finding=finding, cause=cause, source=offer.source
    )


def doubt_of_handout(case: Case, action: Handout) -> Doubt | None:
    """Whether the price that an action puts on the shares it hands out is far from their close."""
    given, close = float(action.amount or 0), float(case.others.get(action.other, 0))
    if action.date != case.day or not (given and close) or move(given, close) <= _LARGEST_PREMIUM:
        return None
    return Doubt(
        code="implausible-terms",
        date=action.date,
        id=case.id,
        finding=f"the {action.tag} of {case.id} prices {action.other} at {given:g}, but it closes "
        f"at {close:g}",
        cause=_factor_question("the amount", given, close) or "is the amount wrong, or the close?",
        source=action.source,
    )


def _is_one_for_one(merger: Merger) -> bool:
    return merger.new == merger.held and not merger.amount


def _outweighed_parent(case: Case) -> Doubt | None:
    """Shares handed out that are worth more than the one they come from cannot be right."""
    kept = [x for x in case.actions if not isinstance(x, Handout)]
    priced = {x.other for x in case.actions if isinstance(x, Handout) and x.amount is not None}
    stated = evolve(case, others={x: price for x, price in case.others.items() if x not in priced})
    try:
        stated.entitlements(case.actions if case.expected(kept) else ())
    except InputError as error:
        mistake = _likeliest(case, lambda actions: move(case.close, case.expected(actions)))
        return Doubt(
            code="unexplained-move",
            date=case.day,
            id=case.id,
            finding=error.cause,
            cause=mistake.question if mistake else "are new, held and both closes right?",
            source=error.source,
            impossible=True,
        )
    return None


def _is_announced(case: Case, expected: float) -> bool:
    """Whether the close follows news on file that has no theoretical price."""
    if case.may_fall and expected / _LARGEST_FALL < case.close < expected:
        return True
    bids = (x for x in case.actions if x.tag in ("takeover_bid", "cash_acquisition", "insolvency"))
    offers = [float(getattr(x, "amount", None) or 0) for x in bids]
    if case.offer:
        offers.append(case.worth(case.actions))
    return any(near(case.close, offer, _MOST_VISIBLE) for offer in offers)


def _likeliest(case: Case, gap: Callable[[Sequence[CorporateAction]], float]) -> Mistake | None:
    """The mistake in an action that accounts for nearly all of a visible gap."""
    visible = _MOST_VISIBLE
    if not isnan(case.usual):
        visible = min(max(_VISIBLE_MULTIPLE * case.usual, LEAST_VISIBLE), _MOST_VISIBLE)
    size = gap(case.actions)
    if size <= visible:
        return None
    enough = min(_LEFT_OVER * size, visible if size < _LARGEST_FALL else _LARGEST_PREMIUM / 2)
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


def _finding(case: Case, expected: float) -> str:
    closes = f"{case.id} closes at {case.close:.15g} after {case.before.normalize():f}"
    if not case.actions:
        usual = "" if isnan(case.usual) else f" (it usually moves by {case.usual:.2%})"
        return f"{closes}{usual}, which no action on file explains"
    tags = " and ".join(dict.fromkeys(action.tag for action in case.actions))
    outcome = f"{expected:g}" if expected else "nothing"
    return f"{closes}, where its {tags} would leave {outcome}"


def _question(case: Case, expected: float) -> str:
    """The likely cause where no action on file is at fault."""
    for new, held in _SPLITS:
        if near(case.close * new / held, expected, LEAST_VISIBLE / min(new, held)):
            return f"is a {new}-for-{held} split missing, or the close wrong?"
    return (
        _factor_question("the close", case.close, expected)
        or "is an action missing, or the close wrong?"
    )


def _factor_question(what: str, given: float, expected: float) -> str:
    for factor in (100, 1000):
        if near(move(given, expected) + 1, factor, _MOST_VISIBLE):
            return f"is {what} {factor} times too {'large' if given > expected else 'small'}?"
    return ""
