"""The positions between two closes, and the few ways in which they change."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Self

from attrs import evolve, frozen

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.common.restating import carried_price
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Record
from ..decisions import DisruptedPrice, RemovalPrice
from ..lookups import DefenseMarket
from ..state import Exit, Lots, NoticePosition


@frozen
class Conversion:
    """One share of `id` became these `shares`, its own among them if it remains, and `cash`."""

    id: str
    shares: Mapping[str, Decimal]
    cash: Decimal = Decimal(0)


@frozen(kw_only=True)
class Basket:
    """Positions at the prices of `date`, the previous close, less what has gone ex since.

    Prices are in the index currency, at the `rates` of that close. `proceeds` await reinvestment.
    """

    date: datetime.date
    shares: Mapping[str, Decimal]
    prices: Mapping[str, Decimal]
    last_traded: Mapping[str, datetime.date] = FrozenMap()
    currencies: Mapping[str, str] = FrozenMap()
    rates: Mapping[str, Decimal] = FrozenMap()
    on_notice: Mapping[str, NoticePosition] = FrozenMap()
    rebalanced: bool = False
    waiting: tuple[Exit, ...] = ()
    proceeds: Decimal = Decimal(0)
    conversions: tuple[Conversion, ...] = ()

    @property
    def traded(self) -> list[str]:
        """The positions that have a market, in order. A notional one has a fixed value instead."""
        notional = {id for id, position in self.on_notice.items() if position.notional}
        return sorted(self.shares.keys() - notional)

    def priced(self, id: str, price: Decimal) -> Self:
        """With another price of a security."""
        return evolve(self, prices={**self.prices, id: price})

    def lots(self, id: str) -> Lots:
        """A position's shares by the date on which they leave, which for a member is never."""
        if id not in self.on_notice:
            return {datetime.date.max: self.shares[id]} if id in self.shares else {}
        position, shares = self.on_notice[id], self.shares[id]
        lots = {date: shares * part for date, part in position.earlier.items()}
        return lots | {position.effective: shares - sum(lots.values())}

    def noticed(self, id: str, lots: Lots, clause: Cite, *, notional: bool = False) -> Self:
        """With a position on notice, to leave in these lots under a clause."""
        last, whole = max(lots), sum(lots.values())
        earlier = {date: lots[date] / whole for date in sorted(lots) if date < last}
        held = NoticePosition(effective=last, notional=notional, clause=clause.id, earlier=earlier)
        return evolve(self, on_notice={**self.on_notice, id: held})

    def off_notice(self, id: str) -> Self:
        """With a security no longer on notice."""
        return evolve(self, on_notice={x: one for x, one in self.on_notice.items() if x != id})

    def convert(
        self,
        id: str,
        into: Mapping[str, Decimal],
        clause: Cite,
        cause: Record | None,
        journal: Journal,
        proceeds: Decimal = Decimal(0),
    ) -> Self:
        """A position turns `into` shares, of itself if it remains and of others, and `proceeds`."""
        kind, held, shares = getattr(cause, "tag", "notice_ended"), self.shares[id], {**self.shares}
        changes = {other: shares.get(other, 0) + into[other] for other in into if other != id}
        if not changes or id not in into:
            changes[id] = into.get(id, Decimal(0))
        for one, after in changes.items():
            before, shares[one] = shares.get(one, Decimal(0)), after
            journal.note(kind, clause, one, cause, quantity="shares", before=before, after=after)
        each = Conversion(id, {one: count / held for one, count in into.items()}, proceeds / held)
        changed = evolve(
            self,
            shares={one: count for one, count in shares.items() if count},
            proceeds=self.proceeds + proceeds,
            conversions=(*self.conversions, each),
        )
        return changed if id in into else changed.off_notice(id)

    def reprice(
        self,
        price: Decimal,
        clause: Cite,
        cause: Exit | RemovalPrice | DisruptedPrice,
        journal: Journal,
    ) -> Self:
        """A position takes a price that is not the market's: a notional one, or one decided."""
        kind = "notional_position" if isinstance(cause, Exit) else cause.tag
        before = self.prices[cause.id]
        journal.note(kind, clause, cause.id, cause, quantity="price", before=before, after=price)
        return self.priced(cause.id, price)

    def priced_on(self, market: DefenseMarket, id: str, day: datetime.date) -> datetime.date:
        """The date of a position's latest close up to a day, on file or as the state recalls it."""
        last = market.last_close(id, day)
        return last[0] if last else self.last_traded.get(id, self.date)

    def rate(self, market: DefenseMarket, id: str) -> Decimal:
        """The exchange rate of the previous close, for any security."""
        name = currency(market, id, self.currencies.get(id))
        return self.rates.get(name) or market.rate(name, self.date)

    def price(
        self, market: DefenseMarket, id: str, ex_date: datetime.date = datetime.date.min
    ) -> Decimal | None:
        """The price of any security before today's close.

        One that is not held is carried through its actions up to the previous close or `ex_date`.
        """
        if id in self.shares:
            return self.prices[id]
        if (last := market.last_close(id, self.date)) is None:
            return None
        price = carried_price(market, id, last[1], last[0], max(self.date, ex_date))
        return price * self.rate(market, id)


def currency(market: DefenseMarket, id: str, remembered: str | None = None) -> str:
    """The currency of a security's prices, if the guideline can take it."""
    name = market.currency(id, remembered)
    if name != market.spec.currency and not market.spec.converts_currencies:
        prices = market.data.require_prices()
        cause = f"{id} is quoted in {name}, and this guideline converts none"
        source = prices.source(id, prices.dates[0])
        raise InputError(cause, source, "Give the prices of its US listing")
    return name
