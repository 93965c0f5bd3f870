"""The NAVs and the level of a day."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY, Cite
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import NotionalRate
from indexspec.model.results import Level
from .. import level
from ..days import is_backtested
from ..decisions import DeterminedNav, Substitution
from ..disruption import amended_nav
from ..lookups import Today
from ..parameters import AltFundsSpec, Fund
from ..state import AltFundsState

Navs = Mapping[str, Decimal]


def navs(today: Today, funds: Sequence[Fund]) -> tuple[Navs, Navs]:
    """A Calculation Day's rounded NAVs, and those of the substitutes that are yet to enter."""
    market, day = today.market, today.day
    own = FrozenMap({fund.id: market.nav(fund, day) for fund in funds})
    waiting = [row.other for row in market.decided(Substitution, day)]
    record_determined(today, [*own, *waiting], day)
    return own, FrozenMap({id: nav for id in waiting if (nav := market.close(id, day))})


def record_determined(today: Today, ids: Iterable[str], day: datetime.date) -> None:
    """Record the determined NAVs that stand for those of a day."""
    decided = {row.id: row for row in today.market.decided(DeterminedNav, day - ONE_DAY, day)}
    for id in ids:
        if row := decided.pop(id, None):
            close, nav = today.market.data.require_prices().close(id, day), amended_nav(row)
            clause = Cite("4.6.other-amendments")
            today.note(row.tag, clause, id, row, quantity="nav", before=close, after=nav)


def index_level(
    spec: AltFundsSpec,
    state: AltFundsState,
    day: datetime.date,
    basket: Decimal,
    rate: NotionalRate | None,
    layers: Mapping[str, Decimal],
) -> tuple[Level, Decimal]:
    """The level to publish, and the one from which the next day runs."""
    if state.level is None or state.exposure is None or rate is None:
        value = level.initial_level(spec)
    else:
        value = level.index_level(
            state.level, state.exposure, basket, state.basket, rate, state.date, day, spec.accrual
        )
    published = level.published_level(value, spec)
    figures = FrozenMap({"basket": basket, **layers, **({"rate": rate.fraction} if rate else {})})
    shown = Level(date=day, value=published, backtested=is_backtested(day, spec), layers=figures)
    return shown, level.carried_level(value, published, spec.readings)
