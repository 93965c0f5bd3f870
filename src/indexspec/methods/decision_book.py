"""Which decisions fall due on a day, and in what order."""

import datetime
from bisect import bisect_right
from collections.abc import Iterable
from typing import Generic, TypeVar

from indexspec.model.records import Decision

D = TypeVar("D", bound=Decision)


class DecisionBook(Generic[D]):
    """Decisions by date. `rows` has them all, in an order that never depends on the file's."""

    def __init__(self, decisions: Iterable[D]) -> None:
        self.rows = tuple(sorted(decisions, key=lambda row: (row.date, repr(row))))
        self._dates = [row.date for row in self.rows]

    def between(self, after: datetime.date, until: datetime.date) -> tuple[D, ...]:
        """The decisions dated after one day, up to and including another."""
        return self.rows[bisect_right(self._dates, after) : bisect_right(self._dates, until)]
