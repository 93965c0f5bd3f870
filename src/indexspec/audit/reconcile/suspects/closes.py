"""A wrong or stale close."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from attrs import evolve

from indexspec.audit.reconcile.runs import Setup, patched
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    Unknown,
    instead,
    one_of,
    slips,
    times,
)
from indexspec.model.errors import InputError

# Of a larger basket, those are tried whose implied price is nearest a likely one.
_MOST_STOCKS = 25
# In a basket of more, one last digit could come from any close.
_FEW = 10
_QUIET_DAYS = 6
_ROUGHLY = 1.25
_CENT = Decimal("0.01")
_ONE_DAY = datetime.timedelta(days=1)


def closes(scene: Scene) -> Iterator[Suspect]:
    """Another close for each stock that is held, on the day of the break."""
    prices = scene.setup.data.require_prices()
    held = {id: close for id in scene.weights if (close := prices.close(id, scene.day))}
    if not held or (scene.is_faint and len(held) > _FEW):
        return
    # A fall in the level cannot come from a stock that is worth less than the fall.
    able = [x for x in held if _ROUGHLY * float(held[x]) > -scene.size / _shares(scene, x, held[x])]
    cost = one_of(len(able)) + 1
    if len(held) > 1:
        yield _stale(scene, list(held), 2, scene.day, scene.day)
    for id in sorted(able, key=lambda id: (_misfit(scene, id, held[id]), id))[:_MOST_STOCKS]:
        for back, first in enumerate(_unnoticed(scene, id, held[id])):
            yield _stale(scene, [id], cost + one_of(1 + back), first, scene.day)
        yield _wrong(scene, id, held[id], cost)


def _unnoticed(scene: Scene, id: str, close: Decimal) -> Iterator[datetime.date]:
    """The days on which a close may have stuck: the break's, and quiet ones just before it."""
    yield scene.day
    prices = scene.setup.data.require_prices()
    days = [scene.shifted(scene.day, -back) for back in range(1, _QUIET_DAYS)]
    hidden = 6 * scene.judge.margin(scene.run) / abs(_shares(scene, id, close))
    for day, before in pairwise(days):
        own, earlier = prices.close(id, day), prices.close(id, before)
        if not (own and earlier) or abs(own - earlier) > hidden:
            return
        if own != earlier:
            yield day


def _shares(scene: Scene, id: str, close: Decimal) -> float:
    """Roughly, the points by which the level moves with one unit of a close."""
    earlier = scene.setup.data.require_prices().last_close(id, scene.day - _ONE_DAY)
    level = scene.run.level(scene.shifted(scene.day, -1)) or scene.judge.values[scene.n]
    return scene.weights[id] * float(level / ((earlier[1] if earlier else 0) or close)) or 1.0


def _likely(scene: Scene, id: str, close: Decimal) -> list[Decimal]:
    prices = scene.setup.data.require_prices()
    around = (prices.close(id, scene.shifted(scene.day, count)) for count in (-2, 1))
    return [*slips(close), *filter(None, around)]


def _misfit(scene: Scene, id: str, close: Decimal) -> float:
    """How near the price that the break implies is to a likely one, for how many there are."""
    earlier = scene.setup.data.require_prices().last_close(id, scene.day - _ONE_DAY)
    price, shares = earlier[1] if earlier else close, _shares(scene, id, close)
    implied = float(close) + scene.size / shares
    nearest = min(abs(implied - float(x)) for x in (price, *_likely(scene, id, close)))
    by_cents = abs(implied - round(implied, 2)) + scene.judge.margin(scene.run) / abs(shares)
    return min(nearest, by_cents * abs(implied - float(close)) / float(_CENT)) * abs(shares)


def _wrong(scene: Scene, id: str, was: Decimal, cost: float) -> Unknown:
    prices, day = scene.setup.data.require_prices(), scene.day

    def repriced(close: Decimal) -> Setup:
        if close <= 0:
            raise InputError(f"{close} is no close")
        cells = prices.closes.copy()
        cells[prices.rows[day], prices.columns[id]] = float(close)
        return scene.setup.with_tables(prices=patched(prices, closes=cells))

    def change(close: Decimal) -> Change:
        return Change(
            kind="close",
            description=f"the close of {id} on {day} is {instead(close, was)}",
            setup=lambda: repriced(close),
            cost=cost,
            since=day,
            until=day,
            subject=(id,),
            parameter="close",
            value=close,
            was=was,
            source=prices.source(id, day),
        )

    return Unknown(was=was, change=change, probes=times(was, "1.1"), likely=_likely(scene, id, was))


def _stale(
    scene: Scene, ids: Sequence[str], cost: float, day: datetime.date, last: datetime.date
) -> Change:
    prices = scene.setup.data.require_prices()
    earlier = {id: prices.last_close(id, day - _ONE_DAY) for id in ids}
    stuck = {id: found for id, found in earlier.items() if found}

    def repriced() -> Setup:
        cells = prices.closes.copy()
        rows = [row for date, row in prices.rows.items() if day <= date <= last]
        for id, (_, close) in stuck.items():
            cells[rows, prices.columns[id]] = float(close)
        return scene.setup.with_tables(prices=patched(prices, closes=cells))

    when = f"on {day}" if last == day else f"from {day} to {last}"
    change = Change(
        kind="close",
        description=f"every close {when} is stale",
        setup=repriced,
        cost=cost + 2 * (last != day),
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
