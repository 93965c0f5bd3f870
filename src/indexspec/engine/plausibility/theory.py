"""One close against the theoretical price, or the terms of an exit against the last close."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from math import inf, nan
from operator import attrgetter

from attrs import frozen

from indexspec.methods.entitlements import Entitlement, one_share
from indexspec.model.actions import (
    CashAcquisition,
    CashDividend,
    CorporateAction,
    Delisting,
    Insolvency,
    Merger,
    Nationalization,
    Spinoff,
    StockDistribution,
)
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap

Handout = Spinoff | StockDistribution


@frozen(kw_only=True)
class Case:
    """A security's day: its previous close, the `actions` since, in order, and its `close`.

    `others` are the prices of the securities that those name, in its currency, and those in `new`
    have had none before. `twins` has, by position, the earlier action that one repeats. `usual` is
    its mean daily move, and `limit` the largest that passes. A float that is unknown is NaN.
    """

    id: str
    day: datetime.date
    before: Decimal
    close: float
    rate: float = 1
    previous_rate: float = 1
    actions: Sequence[CorporateAction]
    twins: Mapping[int, CorporateAction] = FrozenMap()
    others: Mapping[str, Decimal]
    new: frozenset[str] = frozenset()
    usual: float = nan
    limit: float

    def expected(self, actions: Sequence[CorporateAction]) -> float:
        """The theoretical price after some actions, or 0 if they take more than there is."""
        try:
            return float(self.entitlements(actions)[-1].price)
        except InputError:
            return 0

    def worth(self, actions: Sequence[CorporateAction]) -> float:
        """What one share has turned into, at the prices of the day."""
        try:
            days = self.entitlements(actions)
        except InputError:
            return inf
        shares, total = Decimal(1), Decimal(0)
        for day in days:
            received = sum(count * self.others.get(id, 0) for id, count in day.others.items())
            total += shares * (day.cash - day.paid + received)
            shares *= day.shares
        return float(total + shares * days[-1].price)

    def entitlements(self, actions: Sequence[CorporateAction]) -> list[Entitlement]:
        """What each ex-date does to one share, leaving out actions of unknown size."""
        days = [Entitlement(price=self.before)]
        for _, of_day in groupby(filter(self._is_known, actions), attrgetter("date")):
            days.append(one_share(days[-1].price, list(of_day), self.others))
        return days

    @property
    def may_fall(self) -> bool:
        """Whether an action can take the price down by an amount that is not known."""
        bad_news = Insolvency | Delisting | Nationalization
        return any(isinstance(x, bad_news) or not self._is_known(x) for x in self.actions)

    @property
    def offer(self) -> Merger | CashAcquisition | None:
        """The exit whose terms are known in full, if there is one."""
        for x in self.actions:
            if isinstance(x, Merger) and not x.retained and x.new and x.held:
                return x if x.other in self.others else None
            if isinstance(x, Merger | CashAcquisition) and x.amount:
                return None if getattr(x, "retained", None) else x
        return None

    def _is_known(self, action: CorporateAction) -> bool:
        if isinstance(action, Handout) and action.other in self.others:
            return True
        return not isinstance(action, CashDividend | Handout) or action.amount is not None
