"""What is done to every action of a kind: a tax withheld, a day's delay, or nothing at all."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

from indexspec.audit.alternatives import other_variants
from indexspec.audit.reconcile.runs import Setup, patched
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import Change, Suspect, Unknown, exchanged, written
from indexspec.audit.reconcile.suspects.events import moved
from indexspec.model.actions import CashDividend, CorporateAction, Dividend
from indexspec.model.errors import InputError
from indexspec.model.results import Event
from indexspec.model.spec import Spec

_COMMON_RATES = [Decimal(x) for x in ("0", "0.15", "0.25", "0.3")]
# Above the cost of one event's edit, which is the plainer account where only one is applied.
_COST = 5


def habits(scene: Scene) -> Iterator[Suspect]:
    """The treatments of each kind of action that occurs around the break."""
    setup, last = scene.setup, scene.shifted(scene.day, 1)
    actions = setup.data.actions
    first = datetime.date.min if scene.has_unseen_past else scene.onset
    near = [x for x in actions if first <= x.date <= last and x.id in scene.weights]
    events = (x for x in scene.result.changes if isinstance(x, Event))
    acted_on = {x.id for x in events if first <= x.date <= last}
    for tag in sorted({x.tag for x in near if x.id in acted_on}):
        if len(rows := [x for x in actions if x.tag == tag]) > 2:
            yield from _mistimed(scene, rows, f"every {tag.replace('_', ' ')} is")
    if not any(isinstance(x, CashDividend) for x in near):
        return
    cash = [x for x in actions if isinstance(x, CashDividend)]
    ordinary = [x for x in cash if isinstance(x, Dividend)]
    if any(isinstance(x, CashDividend) and x.id in acted_on for x in near):
        yield _withheld(scene, cash, "every dividend", by_amount=False)
        yield _withheld(scene, cash, "every dividend", by_amount=True)
        if 0 < len(ordinary) < len(cash):
            yield _withheld(scene, ordinary, "every ordinary dividend", by_amount=True)
    for _, variant, spec in other_variants(setup.spec):
        whose = f"every dividend, in the {variant} variant (--variant {variant}),"
        yield _withheld(scene, cash, whose, by_amount=False, variant=spec)


def _first_applied(scene: Scene, rows: Sequence[CorporateAction]) -> datetime.date:
    """The day before the first of the rows that the index acts on."""
    dated = {(x.id, x.date) for x in rows}
    events = (x for x in scene.result.changes if isinstance(x, Event))
    first = min((x.date for x in events if (x.id, x.date) in dated), default=scene.onset)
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
    variant: Spec | None = None,
) -> Unknown:
    """A tax rate in the rows' own column or, for a guideline that ignores it, off their amounts."""
    setup = scene.setup._replace(spec=variant or scene.setup.spec)
    since = datetime.date.min if variant else _first_applied(scene, rows)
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
            cost=_COST - 2 + 2 * bool(variant) + by_amount,
            since=since,
            subject="withholding",
            parameter="withholding",
            value=rate,
            was=was,
        )

    probes = [x for x in (Decimal("0.3"), Decimal("0.15"), Decimal(0)) if x != was]
    return Unknown(was=was, change=change, probes=probes, likely=_COMMON_RATES)
