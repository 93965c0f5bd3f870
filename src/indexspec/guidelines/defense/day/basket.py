"""The positions between two closes, and the few ways in which they change."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Self

from attrs import evolve, frozen

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.common.decisions import AboutSecurity
from indexspec.guidelines.common.restating import carried_price
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Record
from ..ad_hoc import NEVER, Exit, Lots
from ..lookups import DefenseMarket
from ..state import BaseState, NoticePosition


@frozen
class Conversion:
    """One share of `id` became these `shares`, its own among them if it remains, and `cash`."""

    id: str
    shares: Mapping[str, Decimal]
    cash: Decimal = Decimal(0)


@frozen(kw_only=True, field_transformer=checked)
class Basket(BaseState):
    """A state on its way to the next close, with `proceeds` that await reinvestment.

    Its prices and rates are still those of `date`, less what has gone ex since.
    """

    proceeds: Decimal = Decimal(0)
    conversions: tuple[Conversion, ...] = ()

    @property
    def rates(self) -> Mapping[str, Decimal]:
        """The exchange rates by currency."""
        return {name: self.exchange_rates[id] for id, name in self.currencies.items()}

    def rate(self, market: DefenseMarket, id: str) -> Decimal:
        """The exchange rate of the previous close, for any security."""
        name = market.convertible_currency(id, self.currencies.get(id))
        return self.rates.get(name) or market.rate(name, self.date)

    def price(
        self, market: DefenseMarket, id: str, ex_date: datetime.date = datetime.date.min
    ) -> Decimal | None:
        """The price of any security. One not held is carried to the last close, or `ex_date`."""
        if id in self.shares:
            return self.prices[id]
        if (last := market.last_close(id, self.date)) is None:
            return None
        price = carried_price(market, id, last[1], last[0], max(self.date, ex_date))
        return price * self.rate(market, id)

    def priced_on(self, market: DefenseMarket, id: str, day: datetime.date) -> datetime.date:
        """The date of a position's latest close up to a day, on file or as the state recalls it."""
        last = market.last_close(id, day)
        return last[0] if last else self.last_traded.get(id, self.date)

    def lots(self, id: str) -> Lots:
        """A position's shares by the date on which they leave, which for a member is NEVER."""
        if id not in self.on_notice:
            return {NEVER: self.shares[id]} if id in self.shares else {}
        position, shares = self.on_notice[id], self.shares[id]
        lots = {date: shares * part for date, part in position.earlier.items()}
        return lots | {position.effective: shares - sum(lots.values())}

    def in_lots(self, id: str, lots: Lots, clause: Cite, *, notional: bool = False) -> Self:
        """With a position to leave in these lots under a clause. Without an end, it is a member."""
        on_notice = {other: one for other, one in self.on_notice.items() if other != id}
        if (last := max(lots, default=NEVER)) < NEVER:
            earlier = {date: lots[date] / sum(lots.values()) for date in sorted(lots)[:-1]}
            on_notice[id] = NoticePosition(
                effective=last, notional=notional, clause=clause.id, earlier=earlier
            )
        return evolve(self, on_notice=on_notice)

    def at_price(self, id: str, price: Decimal) -> Self:
        """With another price of a security."""
        return evolve(self, prices=FrozenMap({**self.prices, id: price}))

    def reprice(
        self, price: Decimal, clause: Cite, cause: Exit | AboutSecurity, journal: Journal
    ) -> Self:
        """A position takes a price that is not the market's: a notional one, or one decided."""
        kind = "notional_position" if isinstance(cause, Exit) else cause.tag
        before = self.prices[cause.id]
        journal.note(kind, clause, cause.id, cause, quantity="price", before=before, after=price)
        return self.at_price(cause.id, price)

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
            shares=FrozenMap({one: count for one, count in shares.items() if count}),
            proceeds=self.proceeds + proceeds,
            conversions=(*self.conversions, each),
        )
        return changed if id in into else changed.in_lots(id, {}, clause)
