"""The securities that the index holds or may have to buy, and recorded changes to them."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from attrs import evolve, frozen

from indexspec.guidelines.armada_reit import level, lookups
from indexspec.guidelines.armada_reit.lookups import ArmadaMarket
from indexspec.guidelines.armada_reit.state import ArmadaState, Position
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Record

V = TypeVar("V")


class Cause(NamedTuple):
    """What an event is called, the clause behind it, and the row that brought it about."""

    kind: str
    clause: Cite
    row: Record | None = None

    def note(
        self,
        journal: Journal,
        id: str,
        detail: str = "",
        change: tuple[str, Decimal | None, Decimal | None] = ("", None, None),
    ) -> None:
        """Record the event. `change` is a quantity with its values before and after."""
        quantity, before, after = change
        journal.note(
            self.kind,
            self.clause,
            id,
            self.row,
            detail,
            quantity=quantity,
            before=before,
            after=after,
        )


@frozen(kw_only=True)
class Basket:
    """Components and reserves, at the closes of `date` as adjusted since. See `ArmadaState`.

    Reserves are adjusted like components, so that they can enter at any time, but without events.
    """

    date: datetime.date
    positions: Mapping[str, Position] = FrozenMap()
    reserves: Mapping[str, Position] = FrozenMap()
    prices: Mapping[str, Decimal] = FrozenMap()
    rates: Mapping[str, Decimal] = FrozenMap()
    ranking: tuple[str, ...] = ()
    spun_off: Mapping[str, int] = FrozenMap()

    @property
    def lines(self) -> dict[str, Position]:
        """The positions of components and reserves."""
        return {**self.positions, **self.reserves}

    def follows(self, id: str | None) -> bool:
        """Whether a security is a component or a reserve."""
        return id in self.positions or id in self.reserves

    def line(self, id: str) -> Position:
        """The position of a component or reserve."""
        return self.positions.get(id) or self.reserves[id]

    def value(self) -> Decimal:
        """The market value of the index."""
        return level.index_market_value(self.positions, self.prices, self.rates)

    def value_of(self, id: str) -> Decimal:
        """The market value of one position."""
        return level.index_market_value({id: self.line(id)}, self.prices, self.rates)

    def priced(self, id: str, price: Decimal) -> "Basket":
        """The basket with another price for one security."""
        return evolve(self, prices={**self.prices, id: price})

    def holding(self, id: str, line: Position) -> "Basket":
        """The basket with another position for a component, or else for a reserve."""
        if id in self.positions:
            return evolve(self, positions={**self.positions, id: line})
        return evolve(self, reserves={**self.reserves, id: line})

    def without(self, id: str) -> "Basket":
        """The basket with a security neither held nor in reserve. Its price stays."""
        positions, reserves = less(self.positions, id), less(self.reserves, id)
        return evolve(
            self, positions=positions, reserves=reserves, spun_off=less(self.spun_off, id)
        )


def basket_of(state: ArmadaState) -> Basket:
    """The basket in a state."""
    return Basket(
        date=state.date,
        positions=state.positions,
        reserves=state.reserves,
        prices=state.prices,
        rates=state.rates,
        ranking=state.ranking,
        spun_off=state.spun_off,
    )


def with_basket(state: ArmadaState, basket: Basket, **others: Any) -> ArmadaState:
    """The state with a basket, less the prices that no security needs any more."""
    prices = basket.prices
    if len(prices) > len(basket.positions) + len(basket.reserves):
        prices = {id: prices[id] for id in basket.lines}
    return evolve(
        state,
        date=basket.date,
        positions=basket.positions,
        reserves=basket.reserves,
        prices=FrozenMap(prices),
        rates=basket.rates,
        ranking=basket.ranking,
        spun_off=basket.spun_off,
        **others,
    )


def less(mapping: Mapping[str, V], id: str) -> dict[str, V]:
    """A mapping without one id."""
    return {key: value for key, value in mapping.items() if key != id}


def shares_of(positions: Mapping[str, Position]) -> dict[str, Decimal]:
    """The q x ff x cf of each position."""
    return {id: level.index_shares(positions[id]) for id in sorted(positions)}


def reprice(basket: Basket, id: str, price: Decimal, cause: Cause, journal: Journal) -> Basket:
    """Adjust a previous close."""
    if id in basket.positions:
        cause.note(journal, id, change=("price", basket.prices[id], price))
    return basket.priced(id, price)


def resize(basket: Basket, id: str, line: Position, cause: Cause, journal: Journal) -> Basket:
    """Change the position of a component or reserve."""
    if held := basket.positions.get(id):
        change = ("shares", level.index_shares(held), level.index_shares(line))
        cause.note(journal, id, _factors(line), change)
    return basket.holding(id, line)


def enter(basket: Basket, id: str, line: Position, cause: Cause, journal: Journal) -> Basket:
    """Make a security a component, at the price that the basket has for it."""
    cause.note(journal, id, _factors(line), ("shares", Decimal(0), level.index_shares(line)))
    positions = {**basket.positions, id: line}
    return evolve(basket, positions=positions, reserves=less(basket.reserves, id))


def drop(basket: Basket, id: str, cause: Cause, journal: Journal) -> Basket:
    """Take a component out, at the price that the basket has for it."""
    change = ("shares", level.index_shares(basket.positions[id]), Decimal(0))
    cause.note(journal, id, f"at {basket.prices[id]:.4f}", change)
    return basket.without(id)


def ready_to_buy(market: ArmadaMarket, basket: Basket, id: str, row: Record | None) -> Basket:
    """The basket with the exchange rate of a security that it is about to buy, at a real price."""
    if not basket.prices.get(id):
        raise InputError(
            f"the index is to buy {id}, which has no price as of {basket.date}",
            row.source if row else None,
            "Add its close to prices.csv, or give a spin-off's indicative price as amount",
        )
    if (currency := basket.line(id).currency) in basket.rates:
        return basket
    return evolve(
        basket, rates={**basket.rates, currency: lookups.rate(market, currency, basket.date)}
    )


def in_own_currency(market: ArmadaMarket, basket: Basket, id: str) -> Basket:
    """The basket with an indicative price in the currency of that security's own actions."""
    line, currency = basket.line(id), market.currency(id)
    if not (line.untraded and basket.prices[id]) or currency == line.currency:
        return basket
    value = basket.prices[id] * basket.rates[line.currency]
    basket = ready_to_buy(market, basket.holding(id, evolve(line, currency=currency)), id, None)
    return basket.priced(id, value / basket.rates[currency])


def _factors(line: Position) -> str:
    return f"q {line.shares.normalize():f}, ff {line.free_float}, cf {line.cap_factor:f}"
