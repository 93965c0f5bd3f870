"""Deciding whether a change that fits may be named as the cause."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.solving import Trial
from indexspec.audit.reconcile.suspects.changes import Change
from indexspec.model.actions import CorporateAction
from indexspec.model.records import Decision, MarketDisruption

# Bits of evidence beyond its cost that a change needs: if the levels then match to the end, and
# if something is left unexplained. Four bits are one chance in 16, twelve are one in 4,096.
NAMED, SURE = 4, 12
# With fewer, a change is not even mentioned: it would too often point at an innocent stock.
_MENTIONED = 2
# A rival that costs less than this many bits more is as good an account.
_AS_GOOD = 3
# A change this cheap that holds to the end leaves nothing for other families to improve on.
_PLAIN = 22
# A number that costs more has more digits than anyone enters.
_TYPED = 30
# Matching days that set a wrong price apart from the next break.
_CLEAR = 2


class Verdict(NamedTuple):
    """`named` are accounts of one cause, the best first, with `spare` bits of evidence.

    `rivals` fit as well, but the levels cannot choose between them or tell them from chance.
    """

    named: Sequence[Trial] = ()
    spare: float = 0
    rivals: Sequence[Change] = ()
    tried: int = 0
    untried: int = 0


def cost_to_beat(scene: Scene, trial: Trial) -> float:
    """Beside a change that matches to the end, a much dearer one could not count."""
    is_whole = trial.reach == scene.judge.last and not trial.change.stand_in
    return trial.cost + _AS_GOOD if is_whole else math.inf


def is_cause(scene: Scene, trial: Trial) -> bool:
    """A number of many digits, or a price that mends one day only, is a symptom of another."""
    if trial.change.parameter == "readings.rounding":  # a rule for ties must hold for all of them
        return trial.reach == scene.judge.last
    # Factors and scaled weights are worked out, not typed, so they may have any digits.
    if trial.change.kind == "base_level" and (scene.is_rebased or trial.reach > scene.n + 1):
        return True
    if (trial.reach == scene.judge.last and not scene.judge.slack) or _has_passed(scene, trial):
        return trial.cost <= _TYPED or trial.change.kind in ("base_level", "weight")
    is_price = trial.change.kind in ("close", "exchange_rate", "rate")
    return trial.cost <= _PLAIN and (trial.reach > scene.n or not is_price)


def spare_bits(scene: Scene, trial: Trial) -> float:
    """The evidence for a trial, less its cost."""
    evidence = scene.judge.evidence(trial.run, scene.run, trial.change.since, trial.reach)
    return evidence - trial.cost + scene.rarity * is_of_an_event(trial)


def is_of_an_event(trial: Trial) -> bool:
    """Whether a change concerns one action, decision or disruption."""
    return isinstance(trial.change.subject, CorporateAction | Decision | MarketDisruption)


def stands_alone(scene: Scene, trial: Trial) -> bool:
    """Whether a cause is as likely whatever the next break turns out to be."""
    return (scene.is_rebased and trial.change.kind == "base_level") or _has_passed(scene, trial)


def _has_passed(scene: Scene, trial: Trial) -> bool:
    """Whether a wrong price was well over before the next break, which then says nothing of it."""
    until = trial.change.until
    if until is None or scene.judge.slack:
        return False
    return len(scene.judge.span(until, trial.reach)) > _CLEAR


def is_settled(scene: Scene, verdict: Verdict) -> bool:
    """Whether no other family of suspects need be tried."""
    if not verdict.named or verdict.spare < 2 * NAMED:
        return False
    best = verdict.named[0]
    if best.reach < scene.judge.last:
        return _has_passed(scene, best) or (is_of_an_event(best) and verdict.spare >= 3 * SURE)
    return best.cost <= _PLAIN or best.change.kind == "base_level"


def strongest(scene: Scene, found: Sequence[tuple[float, Trial]]) -> tuple[float, Trial]:
    """The trial with most evidence to spare; one that leaves a break must have much more."""
    return max(found, key=lambda x: x[0] + (SURE - NAMED) * (x[1].reach == scene.judge.last))


def weighed(scene: Scene, found: Sequence[tuple[float, Trial]]) -> Verdict:
    """What the trials so far, each with its spare bits, allow to be named."""
    if not found:
        return Verdict()
    reached = strongest(scene, found)[1].reach
    peers = [x for x in found if x[1].reach >= reached]
    # Where a stray last digit stops them all, the days after it still tell them apart.
    lenient = evolve(scene.judge, lenient=True)
    reaches = [lenient.reach(x.run, scene.day) for _, x in peers]
    if min(reaches) > reached:
        peers = [x for x, reach in zip(peers, reaches, strict=True) if reach == max(reaches)]
    real = [x for x in peers if not x[1].change.stand_in and x[0] > 0]
    peers = sorted(real or peers, key=lambda x: x[1].cost)
    spare, best = peers[0]
    close = [x for _, x in peers[1:] if x.cost < best.cost + _AS_GOOD]
    if spare < NAMED or not all(_is_same_cause(scene, best, x) for x in close):
        others = (x for x in close if _is_other_account(best, x))
        lasting = (
            x for x in (best, *others) if x.reach == scene.judge.last or _has_passed(scene, x)
        )
        return Verdict(rivals=[x.change for x in lasting if spare >= _MENTIONED])
    return Verdict(named=[best, *(x for x in close if _is_other_account(best, x))], spare=spare)


def _is_same_cause(scene: Scene, one: Trial, other: Trial) -> bool:
    """Whether two concern one thing, or give levels that no number of decimals would tell apart."""
    if one.change.subject is not None and one.change.subject == other.change.subject:
        return True
    judge = scene.judge
    is_sharp = one.run.is_sharp == other.run.is_sharp
    least = judge.margin(one.run) * (1e-4 if is_sharp else 1)
    places = judge.span(min(one.change.since, other.change.since), one.reach)
    gaps = ((judge.gap(n, one.run) or 0) - (judge.gap(n, other.run) or 0) for n in places)
    return all(abs(gap) <= least for gap in gaps)


def _is_other_account(best: Trial, other: Trial) -> bool:
    one, two = best.change, other.change
    if one.subject is None or one.subject != two.subject or one.kind != two.kind:
        return True
    return bool(one.parameter and two.parameter) and one.parameter != two.parameter
