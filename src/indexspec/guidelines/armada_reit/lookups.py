"""The data as this guideline takes it: prices corrected and rounded, and its own tables."""

import datetime
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache

from attrs import evolve

from indexspec.guidelines.common import Market, grouped
from indexspec.guidelines.common.market import Corrections
from indexspec.guidelines.common.restating import carried_price, distributed_price, per_share
from indexspec.methods.ex_dates import ends_listing
from indexspec.methods.snapshots import Snapshots
from indexspec.model.actions import CashDividend, CorporateAction, Merger, ShareChange
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.errors import DecisionRequiredError, InputError, Source
from . import actions, deletions, level, liquidity, share_changes
from .actions import Handout
from .decisions import NoAdjustment, PriceCorrection, Removal
from .inputs import Candidate, Fundamentals, Member
from .parameters import ArmadaSpec
from .state import PastEvent

EventRow = CorporateAction | Removal | NoAdjustment
Close = tuple[datetime.date, Decimal]


class ArmadaMarket(Market[ArmadaSpec]):
    """`beyond_cash` has the ids with any action but cash dividends: no other needs restating."""

    def __init__(self, spec: ArmadaSpec, data: MarketData, calendar: Calendar) -> None:
        if any(getattr(action, "disadvantage", None) for action in data.actions):
            data = evolve(data, actions=tuple(map(actions.without_disadvantage, data.actions)))
        corrected, due = _corrections(data, calendar), deletions.effective_day
        super().__init__(spec, data, calendar, corrections=corrected, rights_test="close", due=due)
        self.given, self.universe = Snapshots(data.rows(Member)), Snapshots(data.rows(Candidate))
        self.filings = grouped(data.rows(Fundamentals), lambda filing: filing.id)
        self.beyond_cash = {x.id for x in data.actions if not isinstance(x, CashDividend)}
        in_order = self.actions.between(datetime.date.min, datetime.date.max)
        issues = (x for x in in_order if isinstance(x, ShareChange | Merger))
        self._issues = grouped(issues, share_changes.issuer)
        # Successive reviews look back over the same months.
        self.traded, self._trading_rate = cache(self._traded), cache(self.fx)

    def fx(self, currency: str, day: datetime.date) -> Decimal:
        """The last exchange rate up to a day, rounded."""
        return level.exchange_rate(self.rate(currency, day), self.spec)

    def last_traded(self, id: str, day: datetime.date) -> datetime.date | None:
        """The date of the last close up to a day."""
        last = self.last_close(id, day)
        return last and last[0]

    def rounded_close(self, id: str, day: datetime.date) -> Close | None:
        """The last close up to a day as the index takes it, with its date."""
        last = self.last_close(id, day)
        return last and (last[0], level.security_prices({id: last[1]}, {}, self.spec)[id])

    def is_valued(self, action: CorporateAction) -> bool:
        """False for the shares of another company that are handed out without any price."""
        return not isinstance(action, Handout) or distributed_price(self, action) is not None

    def moved_price(self, id: str, known: Close, day: datetime.date) -> Decimal:
        """A price after the actions that can be valued up to a day, or for an earlier share."""
        as_of, price = known
        move = carried_price if as_of <= day else per_share
        return price if as_of == day else move(self, id, price, as_of, day, self.is_valued)

    def entry_price(self, id: str, day: datetime.date, last: Close | None = None) -> Decimal:
        """The `last` price or close after every action since, or zero if that cannot be told.

        Zero bars the security from entering, and harms none that never has to.
        """
        last = last or self.rounded_close(id, day)
        try:
            return carried_price(self, id, last[1], last[0], day) if last else Decimal(0)
        except InputError:
            return Decimal(0)

    def issues(
        self, id: str, after: datetime.date, until: datetime.date
    ) -> list[ShareChange | Merger]:
        """A company's share changes between two days, and the mergers for which it gives shares."""
        return [x for x in self._issues.get(id, ()) if after < deletions.effective_day(x) <= until]

    def events(self, after: datetime.date, until: datetime.date) -> dict[PastEvent, EventRow]:
        """The events between two days, each with its row. Cash dividends change no one's shares."""
        found: dict[PastEvent, EventRow] = {}
        for x in self.actions.between(after, until):
            if not isinstance(x, CashDividend):
                date = deletions.effective_day(x)
                found[PastEvent(date=date, id=x.id, kind=x.tag, ends=ends_listing(x))] = x
        for row in self.decisions.between(after, until):
            if isinstance(row, Removal | NoAdjustment):
                found[PastEvent(date=row.date, id=row.id, kind=row.tag)] = row
        return found

    def _traded(
        self, id: str, currency: str, days: Sequence[datetime.date]
    ) -> tuple[Decimal, Decimal, bool]:
        """The value and the shares traded, and whether a volume or every close is missing."""
        panel = self.data.require_prices()
        known = {**panel.history(id, days[0], days[-1]), **self._corrections.get(id, {})}
        closes = {day: known[day] for day in days if day in known}
        volumes = {day: x for day in closes if (x := panel.volume(id, day)) is not None}
        prices = [closes[day] * self._trading_rate(currency, day) for day in volumes]
        value = liquidity.traded_value(prices, list(volumes.values()))
        return value, sum(volumes.values(), Decimal(0)), not closes or len(volumes) < len(closes)


def named(ids: Iterable[str]) -> str:
    """Some ids for a message."""
    return ", ".join(sorted(set(ids)))


def no_rule(
    kind: str, id: str, date: datetime.date, day: datetime.date, source: Source | None
) -> DecisionRequiredError:
    """The error for an action that the guide leaves to the Index Owner."""
    remedy = f"Add a removal or no_adjustment dated {day} to decisions.csv"
    cause = f"the guide has no rule for the {kind} of {id} on {date}"
    return DecisionRequiredError(cause, source, remedy)


def _corrections(data: MarketData, calendar: Calendar) -> Corrections:
    """Only a day that can have closes can have corrected ones."""
    found: dict[str, dict[datetime.date, Decimal]] = {}
    for row in data.rows(PriceCorrection):
        is_open = calendar.first <= row.date <= calendar.last and calendar.is_business_day(row.date)
        if is_open or (data.prices and row.date in data.prices.rows):
            found.setdefault(row.id, {})[row.date] = row.price
    return found
