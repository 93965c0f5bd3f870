"""Trying the suspects of a break, the likeliest families first."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from indexspec.audit.reconcile.findings import Shape
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.solving import Trial, trials
from indexspec.audit.reconcile.suspects.changes import Suspect, Unknown
from indexspec.audit.reconcile.suspects.closes import closes
from indexspec.audit.reconcile.suspects.events import events
from indexspec.audit.reconcile.suspects.habits import habits
from indexspec.audit.reconcile.suspects.parameters import (
    daily_parameters,
    occasional_parameters,
    schedules,
)
from indexspec.audit.reconcile.suspects.past import earlier_events
from indexspec.audit.reconcile.suspects.rates import fixings, whole_series
from indexspec.audit.reconcile.suspects.rebalances import holidays, weights
from indexspec.audit.reconcile.suspects.restating import fees, rebasing
from indexspec.audit.reconcile.suspects.switches import switches
from indexspec.audit.reconcile.suspects.timing import mistimed_rebalances
from indexspec.audit.reconcile.weighing import (
    Verdict,
    cost_to_beat,
    is_cause,
    is_settled,
    spare_bits,
    strongest,
    weighed,
)

Family: TypeAlias = Callable[[Scene], Iterable[Suspect]]
Progress: TypeAlias = Callable[[int, int], None]

# Families that can mimic each other are tried together.
_OF_EVENTS: Sequence[Family] = (switches, rebasing, events, habits, earlier_events)
_OF_A_DAY: Sequence[Family] = (closes, fixings)
_OF_EVERY_DAY: Sequence[Family] = (fees, whole_series, daily_parameters)
_OF_A_REBALANCE: Sequence[Family] = (schedules, mistimed_rebalances, holidays, weights)
_OTHERS: Sequence[Family] = (occasional_parameters,)
_ROUNDS = {
    "passing": ((*_OF_EVENTS, *_OF_A_DAY), (holidays,), _OTHERS),
    "step": (_OF_EVENTS, _OF_A_DAY, _OF_EVERY_DAY, (holidays,), _OTHERS),
    "drift": (_OF_EVERY_DAY, _OF_EVENTS, _OF_A_DAY, _OF_A_REBALANCE, _OTHERS),
}
_USUAL_ROUNDS = (_OF_EVENTS, _OF_A_DAY, _OF_A_REBALANCE, _OF_EVERY_DAY, _OTHERS)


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
                runs = (x for x in trials(scene, suspect, ceiling) if is_cause(scene, x))
                scored = [(spare_bits(scene, x), x) for x in runs]
                if scored:
                    found.append(strongest(scene, scored))
                    ceiling = min(ceiling, cost_to_beat(scene, found[-1][1]))
                progress(tried := tried + 1, known)
        verdict = weighed(scene, found)
        if is_settled(scene, verdict):
            break
    return verdict._replace(tried=tried, untried=untried)


def _rounds(scene: Scene, shape: Shape) -> Sequence[Sequence[Family]]:
    if scene.judge.slack:  # behind an unexplained difference, only one day's data can be judged
        return ((events, closes, fixings),)
    if scene.is_rebased and scene.has_unseen_past:  # any other fault shows once that is undone
        return ((rebasing,),)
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
