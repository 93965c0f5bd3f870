"""What the index used on one calculation day."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from attrs import frozen

from indexspec.engine.binding import Bound
from indexspec.model.actions import CorporateAction
from indexspec.model.memory import Doubt

_STANDSTILLS = ("repeated-close", "copied-day")


@frozen(kw_only=True)
class Usage:
    """The shares `before` and `after` a day, and the `actions` that it took in after `since`.

    `currencies` has those of ids that are quoted abroad, and `paid_in` those that the actions name.
    """

    index: Bound
    since: datetime.date
    day: datetime.date
    before: Mapping[str, Decimal]
    after: Mapping[str, Decimal]
    actions: Sequence[CorporateAction]
    currencies: Mapping[str, str]
    paid_in: Collection[str | None]

    def concerns(self, doubt: Doubt) -> bool:
        """Whether the doubt is about the whole day, or a price or a rate that was used."""
        if not doubt.id:
            calendar = self.index.calendar
            return calendar.first <= doubt.date and calendar.is_business_day(doubt.date)
        if not doubt.code.startswith("fx-"):
            return self._is_used(doubt.id)
        quoted = (id for id, currency in self.currencies.items() if currency == doubt.id)
        return doubt.id in self.paid_in or any(map(self._is_used, quoted))

    def is_news(self, doubt: Doubt) -> bool:
        """False for a close known to stand still: from an earlier warning, or a disruption."""
        if doubt.reminder and self.before.get(doubt.id):
            return False
        disruptions = self.index.data.disruptions if doubt.code in _STANDSTILLS else ()
        return not any(x.id in (doubt.id, None) and x.covers(doubt.date) for x in disruptions)

    def is_error(self, doubt: Doubt) -> bool:
        """Whether a position meets something impossible that no decision deals with."""
        if not (doubt.impossible and self.before.get(doubt.id)):
            return False
        decisions = (x for x in self.index.data.decisions if self.since < x.date <= self.day)
        return all(getattr(decision, "id", None) != doubt.id for decision in decisions)

    def _is_used(self, id: str) -> bool:
        """Held, or named by an action of a held security, as a buyer or a spin-off is."""
        if self.before.get(id) or self.after.get(id):
            return True
        return any(getattr(x, "other", None) == id and self.before.get(x.id) for x in self.actions)
