"""Trying the suspects of a break, and deciding whether one of them may be named."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from indexspec.audit.reconcile.findings import Shape
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.solving import Trial, trials
from indexspec.audit.reconcile.suspects.changes import Change, Suspect, Unknown
from indexspec.audit.reconcile.suspects.closes import closes
from indexspec.audit.reconcile.suspects.events import events
from indexspec.audit.reconcile.suspects.habits import habits
from indexspec.audit.reconcile.suspects.parameters import (
    daily_parameters,
    occasional_parameters,
    schedules,
)
from indexspec.audit.reconcile.suspects.rates import fixings, whole_series
from indexspec.audit.reconcile.suspects.rebalances import holidays, weights
from indexspec.audit.reconcile.suspects.restating import fees, rebasing
from indexspec.audit.reconcile.suspects.switches import switches
from indexspec.model.actions import CorporateAction
from indexspec.model.records import Decision, MarketDisruption

Family: TypeAlias = Callable[[Scene], Iterable[Suspect]]
Progress: TypeAlias = Callable[[int, int], None]

# Bits of evidence beyond its cost that a change needs: if the levels then match to the end, and
# if something is left unexplained. Four bits are one chance in 16, twelve are one in 4,096.
NAMED, SURE = 4, 12
# A rival that costs less than this many bits more is as good an account.
_AS_GOOD = 3
# A change this cheap that holds to the end leaves nothing for other families to improve on.
_PLAIN = 22
# A number that costs more has more digits than anyone enters.
_TYPED = 30

# Families that can mimic each other are tried together.
_OF_EVENTS: Sequence[Family] = (switches, rebasing, events, habits)
_OF_A_DAY: Sequence[Family] = (closes, fixings)
_OF_EVERY_DAY: Sequence[Family] = (fees, whole_series, daily_parameters)
_OF_A_REBALANCE: Sequence[Family] = (schedules, holidays, weights)
_OTHERS: Sequence[Family] = (occasional_parameters,)
_ROUNDS = {
    "passing": ((*_OF_EVENTS, *_OF_A_DAY), (holidays,), _OTHERS),
    "step": (_OF_EVENTS, _OF_A_DAY, _OF_EVERY_DAY, (holidays,), _OTHERS),
    "drift": (_OF_EVERY_DAY, _OF_EVENTS, _OF_A_DAY, _OF_A_REBALANCE, _OTHERS),
}
_USUAL_ROUNDS = (_OF_EVENTS, _OF_A_DAY, _OF_A_REBALANCE, _OF_EVERY_DAY, _OTHERS)


class Verdict(NamedTuple):
    """`named` are accounts of one cause, the best first, with `spare` bits of evidence.

    `rivals` fit as well, but the levels cannot choose between them or tell them from chance.
    """

    named: Sequence[Trial] = ()
    spare: float = 0
    rivals: Sequence[Change] = ()
    tried: int = 0
    untried: int = 0


def diagnose(scene: Scene, shape: Shape, allowed: int, progress: Progress) -> Verdict:
    """Try the suspects that a shape makes likeliest first, while the work is within `allowed`."""
    engine = scene.run.track.engine
    found: list[tuple[float, Trial]] = []
    verdict, tried, untried = Verdict(), 0, 0
    ceiling = scene.judge.most_evidence(scene.run, scene.n) + scene.rarity
    for families in _rounds(scene, shape):
        for family in families:
            if engine.work >= allowed:
                untried += 1
                continue
            suspects = list(_admitted(scene, family))
            known = tried + len(suspects)
            for suspect in suspects:
                if engine.work >= allowed:
                    untried += 1
                    continue
                runs = (x for x in trials(scene, suspect, ceiling) if _is_cause(scene, x))
                scored = [(_spare(scene, x), x) for x in runs]
                if scored:
                    found.append(_strongest(scene, scored))
                    ceiling = min(ceiling, _cost_to_beat(scene, found[-1][1]))
                progress(tried := tried + 1, known)
        verdict = _weighed(scene, found)
        if _is_settled(scene, verdict):
            break
    return verdict._replace(tried=tried, untried=untried)


def _rounds(scene: Scene, shape: Shape) -> Sequence[Sequence[Family]]:
    if scene.judge.slack:  # behind an unexplained difference, only one day's data can be judged
        return ((events, closes, fixings),)
    rounds = _ROUNDS.get(shape, _USUAL_ROUNDS)
    # Around a rebalance, other shares can give a difference of any shape.
    return _USUAL_ROUNDS if scene.review and shape in ("passing", "step") else rounds


def _admitted(scene: Scene, family: Family) -> Iterator[Suspect]:
    for suspect in family(scene):
        if isinstance(suspect, Unknown) and scene.run.level(scene.day) is None:
            continue
        change = suspect.change(suspect.was) if isinstance(suspect, Unknown) else suspect
        # Behind an unexplained difference, the days that set its ratio must stay as they are.
        if not scene.judge.slack or change.since > scene.judge.days[scene.judge.first - 1]:
            yield suspect


def _cost_to_beat(scene: Scene, trial: Trial) -> float:
    """Beside a change that matches to the end, a much dearer one could not count."""
    is_whole = trial.reach == scene.judge.last and not trial.change.stand_in
    return trial.cost + _AS_GOOD if is_whole else math.inf


def _is_cause(scene: Scene, trial: Trial) -> bool:
    """A number of many digits, or a price that mends one day only, is a symptom of another."""
    # Factors and scaled weights are worked out, not typed, so they may have any digits.
    if trial.change.kind == "base_level" and trial.reach > scene.n + 1:
        return True
    if trial.reach == scene.judge.last and not scene.judge.slack:
        return trial.cost <= _TYPED or trial.change.kind in ("base_level", "weight")
    is_price = trial.change.kind in ("close", "exchange_rate", "rate")
    return trial.cost <= _PLAIN and (trial.reach > scene.n or not is_price)


def _spare(scene: Scene, trial: Trial) -> float:
    evidence = scene.judge.evidence(trial.run, scene.run, trial.change.since, trial.reach)
    return evidence - trial.cost + scene.rarity * _is_of_an_event(trial)


def _is_of_an_event(trial: Trial) -> bool:
    return isinstance(trial.change.subject, CorporateAction | Decision | MarketDisruption)


def _is_settled(scene: Scene, verdict: Verdict) -> bool:
    if not verdict.named or verdict.spare < 2 * NAMED:
        return False
    best = verdict.named[0]
    if best.reach < scene.judge.last:
        return _is_of_an_event(best) and verdict.spare >= 3 * SURE
    return best.cost <= _PLAIN or best.change.kind == "base_level"


def _strongest(scene: Scene, found: Sequence[tuple[float, Trial]]) -> tuple[float, Trial]:
    """The trial with most evidence to spare; one that leaves a break must have much more."""
    return max(found, key=lambda x: x[0] + (SURE - NAMED) * (x[1].reach == scene.judge.last))


def _weighed(scene: Scene, found: Sequence[tuple[float, Trial]]) -> Verdict:
    if not found:
        return Verdict()
    _, strongest = _strongest(scene, found)
    peers = [x for x in found if x[1].reach >= strongest.reach]
    real = [x for x in peers if not x[1].change.stand_in and x[0] > 0]
    peers = sorted(real or peers, key=lambda x: x[1].cost)
    spare, best = peers[0]
    close = [x for _, x in peers[1:] if x.cost < best.cost + _AS_GOOD]
    if spare < NAMED or not all(_is_same_cause(scene, best, x) for x in close):
        others = (x for x in close if _is_other_account(best, x))
        lasting = [x.change for x in (best, *others) if x.reach == scene.judge.last]
        return Verdict(rivals=lasting if spare > 0 else ())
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
    return one.subject is None or one.subject != two.subject or one.kind != two.kind
