"""What may be done to finished levels: a series rebased, or a fee that the spec does not have."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import cache, partial

from attrs import evolve

from indexspec.audit.reconcile.runs import Setup
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    Unknown,
    one_of,
    times,
    written,
)
from indexspec.methods.rounding import rounded
from indexspec.model.errors import InputError


@cache
def _compounded(fee: Decimal, days: int) -> Decimal:
    return (1 - fee) ** (Decimal(days) / 365)


# From the yearly fee, a day's growth and its calendar days to the growth after the fee.
_ACCRUALS: Mapping[str, Callable[[Decimal, Decimal, int], Decimal]] = {
    "Actual/365, off the level": lambda fee, growth, days: growth * (1 - fee * days / 365),
    "Actual/360, off the level": lambda fee, growth, days: growth * (1 - fee * days / 360),
    "Actual/365, off the return": lambda fee, growth, days: growth - fee * days / 365,
    "Actual/360, off the return": lambda fee, growth, days: growth - fee * days / 360,
    "a 252nd each calculation day": lambda fee, growth, _: growth * (1 - fee / 252),
    "compounded over 365 days": lambda fee, growth, days: growth * _compounded(fee, days),
}


def rebasing(scene: Scene) -> Iterator[Suspect]:
    """A constant factor, if the difference is there from the first published day or soon after."""
    setup, first = scene.setup, scene.judge.days[0]
    level = scene.run.level(first)
    if scene.onset > first or not level or setup.factor != 1:
        return
    was = rounded(level, setup.spec.level_places, setup.spec.readings.rounding)

    def rebased(value: Decimal, ours: Decimal) -> Setup:
        if value <= 0:
            raise InputError(f"{value} is no level")
        return setup._replace(factor=value / ours, anchor=(first, level))

    def change(value: Decimal, ours: Decimal = was) -> Change:
        return Change(
            kind="base_level",
            description=f"the series is rebased from {written(was)} to {written(value)} "
            f"on {first}, a factor of {written(round(value / ours, 10))}",
            setup=lambda: rebased(value, ours),
            cost=1,
            subject="factor",
            stand_in=True,
            parameter="level",
            value=value,
            was=was,
        )

    def matching(other: Change) -> int:
        run = scene.run.changed(other.setup(), first)
        return sum(scene.judge.matches(n, run) for n in range(len(scene.judge.days)))

    theirs = scene.judge.values[0]
    if scene.is_rebased:  # from the level as published, or before its rounding
        yield max(change(theirs, level), change(theirs, was), key=matching)
        return
    # The first level fits its own day by construction, so it costs all that this day could say.
    digits = int(abs(theirs - was) / 2 / Decimal(scene.judge.margin(scene.run)))
    yield from [evolve(change(theirs), cost=one_of(digits))] if digits else ()
    yield Unknown(was=was, change=change, probes=times(was, "2"))


def fees(scene: Scene) -> Iterator[Unknown]:
    """A yearly fee, under each common way to accrue one."""
    if not scene.setup.fee:
        yield from (_fee(scene.setup, accrual) for accrual in _ACCRUALS)


def _fee(setup: Setup, accrual: str) -> Unknown:
    def charged(fee: Decimal) -> Setup:
        if fee >= 1:
            raise InputError(f"{fee} is no yearly fee")
        return setup._replace(fee=partial(_ACCRUALS[accrual], fee))

    def change(fee: Decimal) -> Change:
        what = "a fee" if fee > 0 else "a credit"
        return Change(
            kind="fee",
            description=f"{what} of {written(abs(100 * fee))}% a year accrues ({accrual})",
            setup=lambda: charged(fee),
            cost=0,  # its accruals are accounts of one cause, so nothing is picked
            subject="fee",
            stand_in=True,
            parameter="fee",
            value=fee,
            was=Decimal(0),
        )

    return Unknown(was=Decimal(0), change=change, probes=[Decimal("0.01")])
