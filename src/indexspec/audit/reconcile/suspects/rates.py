"""Interest and exchange rates: one fixing, or the whole series."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from attrs import evolve

from indexspec.audit.reconcile.findings import RemedyKind
from indexspec.audit.reconcile.runs import Setup, patched
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    Unknown,
    cell,
    exchanged,
    one_of,
    times,
    written,
)
from indexspec.audit.reconcile.suspects.leaves import leaves_of
from indexspec.model.records import ExchangeRate, NotionalRate

# Calendar days by which a fixing may precede the day that it accrues on.
_LAG = datetime.timedelta(days=5)
_MOST_FIXINGS = 12
_COST = 5
_INVERSE_PLACES = 16
_OTHER_YEAR = {360: 365, 365: 360}


class _Series(NamedTuple):
    kind: RemedyKind
    name: str
    column: str
    rows: Sequence[NotionalRate | ExchangeRate]


def _series(scene: Scene) -> Iterator[_Series]:
    data, by_date = scene.setup.data, attrgetter("date")
    if data.rates:
        yield _Series("rate", "interest rate", "percent", sorted(data.rates, key=by_date))
    for currency in sorted({x.currency for x in data.fx}):
        rows = sorted((x for x in data.fx if x.currency == currency), key=by_date)
        yield _Series("exchange_rate", f"{currency} exchange rate", "rate", rows)


def fixings(scene: Scene) -> Iterator[Suspect]:
    """Another value for each fixing that can bear on the break."""
    cited = {x.source for x in scene.events if x.source}
    for series in _series(scene):
        rows, column = series.rows, series.column
        first = scene.onset - _LAG if series.kind == "rate" else scene.onset
        near = [n for n, x in enumerate(rows) if first <= x.date <= scene.day or x.source in cited]
        near.sort(key=lambda n: (rows[n].source not in cited, -n))
        # Each day accrues on one fixing, so only the days of the onset offer a choice.
        cost = one_of(min(len(near), scene.onset_days))
        for n in near[:_MOST_FIXINGS]:
            row, was = rows[n], getattr(rows[n], column)
            likely = [getattr(x, column) for x in rows[max(n - 1, 0) : n + 2] if x is not row]
            likely.append((1 / was).quantize(was) if isinstance(row, ExchangeRate) else Decimal(0))
            what = f"the {series.name} of {row.date}" + ", in percent," * (column == "percent")
            yield (fixing := cell(scene.setup, row, column, series.kind, what, cost, likely))
            if isinstance(row, ExchangeRate):
                inverse = fixing.change(round(1 / was, _INVERSE_PLACES))
                yield evolve(inverse, description=f"{what} is inverted: 1/{was:f}, not {was:f}")
        today = [n for n in near if n and rows[n].date == scene.day]
        yield from (_stale(scene.setup, series, n, cost, scene.day) for n in today)


def _stale(setup: Setup, series: _Series, n: int, cost: float, last: datetime.date) -> Change:
    row, earlier = series.rows[n], series.rows[n - 1]
    old = [x for x in series.rows[n:] if x.date <= last]
    value, was = getattr(earlier, series.column), getattr(row, series.column)
    when = f"on {row.date}" if last == row.date else f"from {row.date} to {last}"
    return Change(
        kind=series.kind,
        description=f"the {series.name} {when} is stale: {value:f} as on {earlier.date}, "
        f"not {was:f}",
        setup=lambda: exchanged(setup, old, [patched(x, **{series.column: value}) for x in old]),
        cost=cost + 2 * (last != row.date),
        since=row.date,
        subject=row,
        sequels=lambda until: [_stale(setup, series, n, cost, until)],
        parameter=series.column,
        value=value,
        was=was,
        source=row.source,
    )


def whole_series(scene: Scene) -> Iterator[Suspect]:
    """Each series taken a day off; and interest with a spread, or in another unit."""
    # While rates are near zero, another day count does not show.
    yield from _day_counts(scene.setup)
    if scene.is_late:
        return
    for series in _series(scene):
        yield from (_lagged(scene.setup, series, way) for way in ("before", "after"))
    if scene.setup.data.rates:
        yield from (_spread(scene.setup), _scaled(scene.setup))


def _lagged(setup: Setup, series: _Series, way: str) -> Change:
    rows, column = series.rows if way == "before" else series.rows[::-1], series.column

    def lagged() -> Setup:
        new = [patched(x, **{column: getattr(other, column)}) for other, x in pairwise(rows)]
        return exchanged(setup, rows, [rows[0], *new])

    description = f"every {series.name} is that of the fixing {way}"
    return Change(kind=series.kind, description=description, setup=lagged, cost=_COST + 1)


def _day_counts(setup: Setup) -> Iterator[Change]:
    """Another length of the year for the interest alone, where the spec has one for all."""
    for leaf in leaves_of(setup.spec) if setup.data.rates else ():
        if isinstance(leaf.value, int) and leaf.value in _OTHER_YEAR:
            was, days = Decimal(leaf.value), Decimal(_OTHER_YEAR[leaf.value])
            yield Change(
                kind="rate",
                description=f"the interest alone accrues over a year of {days} days, not {was}",
                setup=partial(_rated, setup, was / days, Decimal(0)),
                cost=_COST - 2,
                subject=leaf.name,
                parameter=leaf.name,
                value=days,
                was=was,
            )


def _spread(setup: Setup) -> Unknown:
    def change(spread: Decimal) -> Change:
        way = "higher" if spread > 0 else "lower"
        return Change(
            kind="rate",
            description=f"every interest rate is {written(abs(spread))} percentage points {way}",
            setup=lambda: _rated(setup, Decimal(1), spread),
            cost=_COST,
            parameter="spread",
            value=spread,
            was=Decimal(0),
        )

    return Unknown(was=Decimal(0), change=change, probes=[Decimal("0.1")])


def _scaled(setup: Setup) -> Unknown:
    def change(factor: Decimal) -> Change:
        return Change(
            kind="rate",
            description=f"every interest rate is multiplied by {written(factor)}",
            setup=lambda: _rated(setup, factor, Decimal(0)),
            cost=_COST + 1,
            parameter="factor",
            value=factor,
            was=Decimal(1),
        )

    one = Decimal(1)
    likely = times(one, "0", "0.01", "100")
    return Unknown(was=one, change=change, probes=times(one, "0.9"), likely=likely)


def _rated(setup: Setup, factor: Decimal, spread: Decimal) -> Setup:
    rows = setup.data.rates
    return setup.with_tables(
        rates=tuple(patched(x, percent=x.percent * factor + spread) for x in rows)
    )
