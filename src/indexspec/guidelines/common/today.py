"""What the steps of a day are handed, besides the values that they change."""

import datetime
from typing import Generic, Protocol, TypeVar

from indexspec.model.records import Decision
from indexspec.model.spec import Spec
from .journal import Journal
from .market import ONE_DAY, Market

M = TypeVar("M", bound=Market[Spec], covariant=True)
S = TypeVar("S", covariant=True)
D = TypeVar("D", bound=Decision)


class _HasSpec(Protocol[S]):
    @property
    def spec(self) -> S: ...


class CalculationDay(Journal, Generic[M]):
    """A day's journal, with the data to look up and the rows due `since` the last close.

    A step can neither change the data nor read the journal, so only what it returns decides a
    level. A first day has the rows of its own date.
    """

    __slots__ = ("actions", "decisions", "market", "since")

    def __init__(self, market: M, day: datetime.date, since: datetime.date | None = None) -> None:
        super().__init__(market.spec, day)
        self.market, self.since = market, since or day - ONE_DAY
        self.actions = market.actions.between(self.since, day)
        self.decisions = market.decisions.between(self.since, day)

    @property
    def spec(self: "CalculationDay[_HasSpec[S]]") -> S:  # type: ignore[type-var]
        return self.market.spec

    def decided(self, kind: type[D]) -> list[D]:
        """The day's decisions of one kind."""
        return [row for row in self.decisions if isinstance(row, kind)]
