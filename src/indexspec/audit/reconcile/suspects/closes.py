"""A wrong or stale close."""

import datetime
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import product

from attrs import evolve

from indexspec.audit.reconcile.runs import Setup, patched
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.simplicity import cost_of
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    Unknown,
    instead,
    one_of,
    slips,
    times,
    written,
)
from indexspec.audit.reconcile.suspects.positions import (
    Position,
    cost_among,
    misfit,
    positions,
    unnoticed,
)
from indexspec.model.errors import InputError

# Of a larger basket, those are tried whose implied price is nearest a likely one.
_MOST_STOCKS = 25
# In a basket of more, one last digit could come from any close.
_FEW = 10
# The further cost of a fault that lasts for some days.
_LASTING = 2
_ROUGHLY = 1.25
_ONE_DAY = datetime.timedelta(days=1)


def closes(scene: Scene) -> Iterator[Suspect]:
    """Another close for each stock that is held, on the day of the break."""
    held = list(positions(scene))
    if not held or (scene.is_faint and len(held) > _FEW):
        return
    if len(held) > 1:
        yield _stale(scene, [x.id for x in held], 2, scene.day, scene.day)
    # A fall in the level cannot come from a stock that is worth less than the fall.
    able = [x for x in held if _ROUGHLY * float(x.close) > -scene.size / x.shares]
    on_offer = [(x.effect(close), odds) for x in held for close, odds in x.odds.items()]
    for x in sorted(able, key=lambda x: (misfit(scene, x), x.id))[:_MOST_STOCKS]:
        costs = {close: cost_among(scene, x, close, on_offer) for close in x.odds}
        for back, first in enumerate(unnoticed(scene, x)):
            yield _stale(scene, [x.id], costs[x.before] + one_of(1 + back), first, scene.day)
        yield _wrong(scene, x, costs, one_of(len(able)) + 1)


def _wrong(
    scene: Scene, held: Position, costs: Mapping[Decimal, float], otherwise: float
) -> Unknown:
    """The likely closes have their own `costs`. Any other could be found for every stock."""
    prices, day, id, was = scene.setup.data.require_prices(), scene.day, held.id, held.close

    def change(close: Decimal) -> Change:
        cost = 0 if close == was else otherwise
        if close in unknown.likely:  # the solver adds the cost of the value
            cost = costs[close] - cost_of(close, unknown)
        return Change(
            kind="close",
            description=f"the close of {id} on {day} is {instead(close, was)}",
            setup=lambda: _repriced(scene, [id], day, day, lambda *_: close),
            cost=cost,
            since=day,
            until=day,
            subject=(id,),
            sequels=partial(lasting, close) if close in slips(was) else None,
            parameter="close",
            value=close,
            was=was,
            source=prices.source(id, day),
        )

    def lasting(close: Decimal, last: datetime.date) -> Iterator[Change]:
        factor = close / was
        yield evolve(
            change(close),
            description=f"every close of {id} from {day} to {last} is multiplied by "
            f"{written(factor)}: the first is {instead(close, was)}",
            setup=lambda: _repriced(scene, [id], day, last, lambda _, own: own * factor),
            cost=costs[close] + _LASTING,
            until=last,
        )

    likely = [x for x in costs if x != held.before]
    unknown = Unknown(was=was, change=change, probes=times(was, "1.1"), likely=likely)
    return unknown


def _stale(
    scene: Scene, ids: Sequence[str], cost: float, day: datetime.date, last: datetime.date
) -> Change:
    prices = scene.setup.data.require_prices()
    stuck = {id: found for id in ids if (found := prices.last_close(id, day - _ONE_DAY))}
    when = f"on {day}" if last == day else f"from {day} to {last}"
    change = Change(
        kind="close",
        description=f"every close {when} is stale",
        setup=lambda: _repriced(scene, stuck, day, last, lambda id, _: stuck[id][1]),
        cost=cost + _LASTING * (last != day),
        since=day,
        until=last,
        subject=tuple(ids),
        sequels=lambda until: [_stale(scene, ids, cost, day, until)],
        parameter="close",
    )
    if len(ids) > 1 or not stuck:
        return change
    ((id, (dated, close)),) = stuck.items()
    was = prices.close(id, day)
    return evolve(
        change,
        description=f"the close of {id} {when} is stale: {close:f} as on {dated}, not {was:f}",
        value=close,
        was=was,
        source=prices.source(id, day),
    )


def _repriced(
    scene: Scene,
    ids: Collection[str],
    first: datetime.date,
    last: datetime.date,
    theirs: Callable[[str, Decimal], Decimal],
) -> Setup:
    """The setup in which, over some days, `theirs` turns each of our closes into another."""
    prices = scene.setup.data.require_prices()
    cells = prices.closes.copy()
    for day, id in product((x for x in prices.dates if first <= x <= last), ids):
        if own := prices.close(id, day):
            if (close := theirs(id, own)) <= 0:
                raise InputError(f"{close} is no close")
            cells[prices.rows[day], prices.columns[id]] = float(close)
    return scene.setup.with_tables(prices=patched(prices, closes=cells))
