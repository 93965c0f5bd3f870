"""The securities that the index holds or may have to buy, and recorded changes to them."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple, Self, TypeVar

from attrs import evolve, fields_dict, frozen

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Record
from .. import level, lookups
from ..lookups import ArmadaMarket
from ..state import ArmadaState, Position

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
        (kind, clause, row), (quantity, before, after) = self, change
        journal.note(kind, clause, id, row, detail, quantity=quantity, before=before, after=after)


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

    @classmethod
    def of(cls, state: ArmadaState) -> Self:
        """The basket in a state."""
        return cls(**{name: getattr(state, name) for name in fields_dict(cls)})

    def into(self, state: ArmadaState, **others: Any) -> ArmadaState:
        """The state with this basket, less the prices that no security needs any more."""
        prices = self.prices
        if len(prices) > len(self.positions) + len(self.reserves):
            prices = {id: prices[id] for id in self.lines}
        own: dict[str, Any] = {name: getattr(self, name) for name in fields_dict(Basket)}
        own["prices"] = FrozenMap(prices)
        return evolve(state, **own, **others)

    @property
    def lines(self) -> dict[str, Position]:
        """The positions of components and reserves."""
        return {**self.positions, **self.reserves}

    @property
    def shares(self) -> dict[str, Decimal]:
        """The q x ff x cf of each component."""
        return {id: level.index_shares(self.positions[id]) for id in sorted(self.positions)}

    def follows(self, id: str | None) -> bool:
        """Whether a security is a component or a reserve."""
        return id in self.positions or id in self.reserves

    def line(self, id: str) -> Position:
        """The position of a component or reserve."""
        return self.positions.get(id) or self.reserves[id]

    def value(self, id: str | None = None) -> Decimal:
        """The market value of the index, or of one position."""
        lines = {id: self.line(id)} if id else self.positions
        return level.index_market_value(lines, self.prices, self.rates)

    def priced(self, id: str, price: Decimal) -> Self:
        """The basket with another price for one security."""
        return evolve(self, prices={**self.prices, id: price})

    def holding(self, id: str, line: Position) -> Self:
        """The basket with another position for a component, or else for a reserve."""
        if id in self.positions:
            return evolve(self, positions={**self.positions, id: line})
        return evolve(self, reserves={**self.reserves, id: line})

    def without(self, id: str) -> Self:
        """The basket with a security neither held nor in reserve. Its price stays."""
        held, spare = less(self.positions, id), less(self.reserves, id)
        return evolve(self, positions=held, reserves=spare, spun_off=less(self.spun_off, id))

    def ready_to_buy(self, market: ArmadaMarket, id: str, row: Record | None) -> Self:
        """The basket with the exchange rate of a security that it is to buy, at a real price."""
        if not self.prices.get(id):
            cause = f"the index is to buy {id}, which has no price as of {self.date}"
            remedy = "Add its close, or give a decision's price or a spin-off's amount"
            raise InputError(cause, row.source if row else None, remedy)
        currency = self.line(id).currency
        rate = self.rates.get(currency) or lookups.rate(market, currency, self.date)
        return evolve(self, rates={**self.rates, currency: rate})

    def in_own_currency(self, market: ArmadaMarket, id: str) -> Self:
        """The basket with an indicative price in the currency of that security's own actions."""
        line, currency = self.line(id), market.currency(id)
        if not (line.untraded and self.prices[id]) or currency == line.currency:
            return self
        basket = self.holding(id, evolve(line, currency=currency)).ready_to_buy(market, id, None)
        in_index_currency = self.prices[id] * self.rates[line.currency]
        return basket.priced(id, in_index_currency / basket.rates[currency])

    def reprice(self, id: str, price: Decimal, cause: Cause, journal: Journal) -> Self:
        """Adjust a previous close."""
        if id in self.positions:
            cause.note(journal, id, change=("price", self.prices[id], price))
        return self.priced(id, price)

    def resize(self, id: str, line: Position, cause: Cause, journal: Journal) -> Self:
        """Change the position of a component or reserve."""
        if held := self.positions.get(id):
            change = ("shares", level.index_shares(held), level.index_shares(line))
            cause.note(journal, id, _factors(line), change)
        return self.holding(id, line)

    def enter(self, id: str, line: Position, cause: Cause, journal: Journal) -> Self:
        """Make a security a component, at the price that the basket has for it."""
        cause.note(journal, id, _factors(line), ("shares", Decimal(0), level.index_shares(line)))
        held = {**self.positions, id: line}
        return evolve(self, positions=held, reserves=less(self.reserves, id))

    def drop(self, id: str, cause: Cause, journal: Journal) -> Self:
        """Take a component out, at the price that the basket has for it."""
        change = ("shares", level.index_shares(self.positions[id]), Decimal(0))
        cause.note(journal, id, f"at {self.prices[id]:.4f}", change)
        return self.without(id)


def less(mapping: Mapping[str, V], id: str) -> dict[str, V]:
    """A mapping without one id."""
    return {key: value for key, value in mapping.items() if key != id}


def _factors(line: Position) -> str:
    return f"q {line.shares.normalize():f}, ff {line.free_float}, cf {line.cap_factor:f}"
