"""The funds of a day and their NAVs. The market gives a determined NAV in place of the close."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from indexspec.guidelines.common import ONE_DAY, Cite, Journal, Market
from indexspec.guidelines.common.market import Corrections
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from ..basket import index_components, rounded_nav
from ..decisions import DeterminedNav, Substitution
from ..disruption import amended_nav
from ..parameters import AltFundsSpec, Fund

FundMarket: TypeAlias = Market[AltFundsSpec]
Navs: TypeAlias = Mapping[str, Decimal]


def determined_navs(data: MarketData) -> Corrections:
    """The NAVs that the administrator determined, by fund and day."""
    navs: dict[str, dict[datetime.date, Decimal]] = {}
    for row in data.rows(DeterminedNav):
        navs.setdefault(row.id, {})[row.date] = amended_nav(row)
    return navs


def funds_on(market: FundMarket, day: datetime.date) -> tuple[Fund, ...]:
    """The Index Components of a day."""
    return index_components(market.spec.basket, market.decided(Substitution, until=day))


def closing_navs(market: FundMarket, funds: Sequence[Fund], journal: Journal) -> tuple[Navs, Navs]:
    """A Calculation Day's rounded NAVs, and those of the substitutes that are yet to enter."""
    day = journal.day
    waiting = [row.other for row in market.decided(Substitution, day)]
    record_determined(market, [*(fund.id for fund in funds), *waiting], day, journal)
    navs = {fund.id: usable_nav(market, fund, day) for fund in funds}
    substitute_navs = {id: nav for id in waiting if (nav := market.close(id, day))}
    return FrozenMap(navs), FrozenMap(substitute_navs)


def record_determined(
    market: FundMarket, ids: Iterable[str], day: datetime.date, journal: Journal
) -> None:
    """Record the determined NAVs that stand for those of a day."""
    decided = {row.id: row for row in market.decided(DeterminedNav, day - ONE_DAY, day)}
    for id in ids:
        if row := decided.pop(id, None):
            close, nav = market.data.require_prices().close(id, day), amended_nav(row)
            clause = Cite("4.6.other-amendments")
            journal.note(row.tag, clause, id, row, quantity="nav", before=close, after=nav)


def usable_nav(
    market: FundMarket, fund: Fund, day: datetime.date, remembered: Decimal | None = None
) -> Decimal:
    """A fund's rounded NAV of a day. A state may have `remembered` one that the prices lack."""
    prices, currency = market.data.require_prices(), market.spec.currency
    nav = market.close(fund.id, day) or remembered
    if nav is None:
        entries = market.decided(Substitution, day)
        raise InputError(
            f"the substitute {fund.id} has no NAV for {day}, at whose NAVs it enters",
            next(row.source for row in entries if row.other == fund.id),
            "Add that NAV to the prices, or a determined_nav to decisions.csv",
        )
    if (quoted := market.currency(fund.id)) != currency:
        cause = f"the NAVs of {fund.id} are in {quoted}, and the guideline converts none"
        remedy = f"Give the NAVs of its {currency} share class"
        raise InputError(cause, prices.source(fund.id, day), remedy)
    try:
        return rounded_nav(nav, fund, market.spec.readings)
    except InputError as error:
        source = prices.source(fund.id, day)
        raise InputError(f"on {day} {error.cause}", source, "Check the NAV") from None
