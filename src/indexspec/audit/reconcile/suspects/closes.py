"""A wrong or stale close."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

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
_CENT = Decimal("0.01")
_ONE_DAY = datetime.timedelta(days=1)


def closes(scene: Scene) -> Iterator[Suspect]:
    """Another close for each stock that is held, on the day of the break."""
    prices = scene.setup.data.require_prices()
    held = {id: close for id in scene.weights if (close := prices.close(id, scene.day))}
    if not held or (scene.is_faint and len(held) > _FEW):
        return
    cost = one_of(len(held)) + 1
    if len(held) > 1:
        yield _stale(scene, list(held), 2, scene.day)
    for id in sorted(held, key=lambda id: (_misfit(scene, id, held[id]), id))[:_MOST_STOCKS]:
        yield _stale(scene, [id], cost, scene.day)
        yield _wrong(scene, id, held[id], cost)


def _likely(scene: Scene, id: str, close: Decimal) -> list[Decimal]:
    prices = scene.setup.data.require_prices()
    around = (prices.close(id, scene.shifted(scene.day, count)) for count in (-2, 1))
    return [*slips(close), *filter(None, around)]


def _misfit(scene: Scene, id: str, close: Decimal) -> float:
    """How near the price that the break implies is to a likely one, for how many there are."""
    level = float(scene.judge.values[scene.n]) - scene.size
    earlier = scene.setup.data.require_prices().last_close(id, scene.day - _ONE_DAY)
    price = earlier[1] if earlier else close
    before = float(scene.run.level(scene.shifted(scene.day, -1)) or level)
    shares = scene.weights[id] * before / float(price) or 1.0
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


def _stale(scene: Scene, ids: Sequence[str], cost: float, last: datetime.date) -> Change:
    prices, day = scene.setup.data.require_prices(), scene.day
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
        longer=lambda until: _stale(scene, ids, cost, until),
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
