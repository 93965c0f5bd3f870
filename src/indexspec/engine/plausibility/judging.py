"""Whether a case is in doubt."""

from collections.abc import Sequence
from math import isnan

from attrs import evolve

from indexspec.engine.plausibility.causes import (
    MOST_VISIBLE,
    Mistake,
    factor_question,
    likeliest,
    question_of_close,
)
from indexspec.engine.plausibility.distance import move, near
from indexspec.engine.plausibility.exchange import RATE_JUMP
from indexspec.engine.plausibility.theory import Case, Handout
from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import (
    CashAcquisition,
    CorporateAction,
    Merger,
)
from indexspec.model.errors import InputError
from indexspec.model.memory import Doubt

# An exit that pays over twice the close, or under half; bad news that leaves under a twentieth.
_LARGEST_PREMIUM, _LARGEST_FALL = 1.0, 20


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
    size, mistake = gap(case.actions), likeliest(case, gap)
    unsplit = [x for x in case.actions if not share_ratio(x)]
    is_split = expected and move(expected, case.expected(unsplit)) > MOST_VISIBLE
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
        cause=mistake.question if mistake else question_of_close(case, expected),
        source=mistake.suspect.source if mistake and mistake.suspect else None,
    )


def doubt_of_terms(case: Case, offer: Merger | CashAcquisition) -> Doubt | None:
    """Whether what an exit pays is too far from the last close."""
    before, worth = float(case.before), case.worth(case.actions)
    mistake = likeliest(case, lambda actions: move(case.worth(actions), before))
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
        cause=factor_question("the amount", given, close) or "is the amount wrong, or the close?",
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
        mistake = likeliest(case, lambda actions: move(case.close, case.expected(actions)))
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
    return any(near(case.close, offer, MOST_VISIBLE) for offer in offers)


def _finding(case: Case, expected: float) -> str:
    closes = f"{case.id} closes at {case.close:.15g} after {case.before.normalize():f}"
    if not case.actions:
        usual = "" if isnan(case.usual) else f" (it usually moves by {case.usual:.2%})"
        return f"{closes}{usual}, which no action on file explains"
    tags = " and ".join(dict.fromkeys(action.tag for action in case.actions))
    outcome = f"{expected:g}" if expected else "nothing"
    return f"{closes}, where its {tags} would leave {outcome}"
