"""What is done to every action of a kind: a tax withheld, a day's delay, or it is passed by."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import attrgetter

from attrs import evolve

from indexspec.audit.alternatives import other_variants
from indexspec.audit.reconcile.runs import Setup, patched
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    Unknown,
    exchanged,
    one_of,
    written,
)
from indexspec.audit.reconcile.suspects.events import moved, retyped
from indexspec.model.actions import CashDividend, CorporateAction, Dividend
from indexspec.model.errors import InputError

_COMMON_RATES = [Decimal(x) for x in ("0", "0.15", "0.25", "0.3")]
# Above the cost of one event's edit, which is the plainer account where only one is applied.
_COST = 5
_MOST_DAYS = 4


def habits(scene: Scene) -> Iterator[Suspect]:
    """The treatments of each kind of action that occurs around the break."""
    setup, last = scene.setup, scene.shifted(scene.day, 1)
    actions = setup.data.actions
    first = datetime.date.min if scene.has_unseen_past else scene.onset
    near = [x for x in actions if first <= x.date <= last and x.id in scene.weights]
    acted_on = {id for id, day in scene.applied if first <= day <= last}
    for tag in sorted({x.tag for x in near if x.id in acted_on}):
        if len(rows := [x for x in actions if x.tag == tag]) > 2:
            yield from _mistimed(scene, rows, f"every {tag.replace('_', ' ')} is")
    if paid := [x for x in near if isinstance(x, CashDividend)]:
        yield from _of_dividends(scene, is_reinvested=any(x.id in acted_on for x in paid))


def _of_dividends(scene: Scene, *, is_reinvested: bool) -> Iterator[Suspect]:
    setup = scene.setup
    cash = [x for x in setup.data.actions if isinstance(x, CashDividend)]
    ordinary = sorted((x for x in cash if isinstance(x, Dividend)), key=attrgetter("date"))
    applied = [x for x in ordinary if (x.id, x.date) in scene.applied]
    if len(ordinary) > 1 and not applied and not any(other_variants(setup.spec)):
        yield from _reinvested(scene, cash)
    # The first dividends that are lost may be too small to show.
    early = scene.shifted(scene.onset, -_MOST_DAYS)
    for day in sorted({x.date for x in applied if early < x.date <= scene.day})[-_MOST_DAYS:]:
        if applied[0].date < day and len(later := [x for x in applied if x.date >= day]) > 2:
            yield _interrupted(scene, later, _COST + one_of(_MOST_DAYS))
    if is_reinvested:
        yield _withheld(scene, cash, "every dividend", by_amount=False)
        yield _withheld(scene, cash, "every dividend", by_amount=True)
        if 0 < len(ordinary) < len(cash):
            yield _withheld(scene, ordinary, "every ordinary dividend", by_amount=True)
    for _, variant, spec in other_variants(setup.spec):
        whose = f"every dividend, in the {variant} variant (--variant {variant}),"
        variant_setup = setup._replace(spec=spec)
        yield _withheld(scene, cash, whose, by_amount=False, other=variant_setup)


def _interrupted(scene: Scene, rows: Sequence[Dividend], cost: float) -> Change:
    """A feed of dividends that stops; it may have resumed shortly before the day that fails."""

    def without(lost: Sequence[Dividend], until: str, cost: float) -> Change:
        return Change(
            kind="omission",
            description=f"every dividend from {rows[0].date} {until} is left out",
            setup=lambda: exchanged(scene.setup, lost, []),
            cost=cost,
            since=rows[0].date,
        )

    def resumed(day: datetime.date) -> Iterator[Change]:
        for last in sorted({x.date for x in rows if rows[0].date < x.date < day})[-_MOST_DAYS:]:
            yield without([x for x in rows if x.date <= last], f"to {last}", cost + _COST)

    return evolve(without(rows, "on", cost), sequels=resumed)


def _reinvested(scene: Scene, rows: Sequence[CashDividend]) -> Iterator[Suspect]:
    """A price index that is calculated as a total return, gross or net."""
    special = [retyped(x) if isinstance(x, Dividend) else x for x in rows]
    setup = exchanged(scene.setup, rows, special)
    yield Change(
        kind="reclassification",
        description="every ordinary dividend is reinvested like a special one (a total return)",
        setup=lambda: setup,
        cost=_COST,
    )
    whose = "every dividend, with ordinary ones reinvested like special ones,"
    # Our own levels are nearly those with all of each dividend withheld.
    yield evolve(_withheld(scene, special, whose, by_amount=True, other=setup), was=Decimal(1))


def _first_applied(scene: Scene, rows: Sequence[CorporateAction]) -> datetime.date:
    """The day before the first of the rows that the index acts on."""
    first = min((x.date for x in rows if (x.id, x.date) in scene.applied), default=scene.onset)
    return scene.shifted(min(first, scene.onset), -1)


def _mistimed(scene: Scene, rows: Sequence[CorporateAction], subject: str) -> Iterator[Change]:
    since = _first_applied(scene, rows)

    def shifted(way: str, count: int) -> Change:
        days = scene.run.track.days
        due = [x for x in rows if days[0] < x.date <= days[-1]]
        return Change(
            kind="shift",
            description=f"{subject} applied a day {way}",
            setup=lambda: exchanged(
                scene.setup, due or rows, [moved(x, scene.shifted(x.date, count)) for x in due]
            ),
            cost=_COST + 2,
            since=since,
        )

    yield Change(
        kind="omission",
        description=f"{subject} left out",
        setup=lambda: exchanged(scene.setup, rows, []),
        cost=_COST,
        since=since,
    )
    yield from (shifted("earlier", -1), shifted("later", 1))


def _withheld(
    scene: Scene,
    rows: Sequence[CashDividend],
    whose: str,
    *,
    by_amount: bool,
    other: Setup | None = None,
) -> Unknown:
    """A tax rate in the rows' own column or, for a guideline that ignores it, off their amounts.

    It may be withheld in an `other` setup, one that reinvests the dividends.
    """
    setup = other or scene.setup
    since = datetime.date.min if other else _first_applied(scene, rows)
    rates = {x.withholding or Decimal(0) for x in rows}
    was = rates.pop() if len(rates) == 1 and not by_amount else Decimal(0)

    def taxed(rate: Decimal) -> Setup:
        if not 0 <= rate < 1:
            raise InputError(f"{rate} is no tax rate")
        if by_amount:
            net = [patched(x, amount=x.amount and x.amount * (1 - rate)) for x in rows]
        else:
            net = [patched(x, withholding=rate) for x in rows]
        return exchanged(setup, rows, net)

    def change(rate: Decimal) -> Change:
        return Change(
            kind="withholding",
            description=f"the withholding on {whose} is {written(100 * rate)}%"
            + (f", not {written(100 * was)}%" if was else ""),
            setup=lambda: taxed(rate),
            cost=_COST - 2 + 2 * bool(other) + by_amount,
            since=since,
            subject="withholding",
            parameter="withholding",
            value=rate,
            was=was,
        )

    probes = [x for x in (Decimal("0.3"), Decimal("0.15"), Decimal(0)) if x != was]
    return Unknown(was=was, change=change, probes=probes, likely=_COMMON_RATES)
