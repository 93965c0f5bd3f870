"""The actions of each priced id, and dividends that seem to be on file twice."""

import datetime
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import numpy as np

from indexspec.engine.plausibility.series import Columns
from indexspec.methods.action_arrays import ActionArrays
from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Dividend,
    StockDividend,
    TreasuryDividend,
)
from indexspec.model.data import is_same_amount
from indexspec.model.memory import Doubt

NEARBY = datetime.timedelta(days=14)
_DAYS = datetime.date.max.toordinal() + 1


class ActionTable:
    """Actions in order of their id's column and their day, with both as arrays.

    `amounts` has that of each ordinary dividend, and NaN for any other action.
    """

    def __init__(self, actions: Sequence[CorporateAction], columns: Mapping[str, int]) -> None:
        arrays = ActionArrays.of(actions, Dividend)
        keys = arrays.columns(columns) * _DAYS + arrays.days
        order = np.argsort(keys, kind="stable")
        self._actions, self._order = actions, order[keys[order] >= 0]
        self._keys = keys[self._order]
        self.columns, self.days = np.divmod(self._keys, _DAYS)
        self._by_day = np.argsort(self.days, kind="stable")
        self._sorted_days: list[int] = self.days[self._by_day].tolist()
        self._dates = set(self._sorted_days)
        self.amounts = arrays.amounts[self._order]

    def __getitem__(self, position: int) -> CorporateAction:
        return self._actions[int(self._order[position])]

    def dated(self, after: int, until: int) -> Columns:
        """The positions of all actions after one day, up to another, both given as ordinals."""
        days = self._sorted_days
        return self._by_day[bisect_right(days, after) : bisect_right(days, until)]

    def fall_on(self, days: Sequence[datetime.date], after: datetime.date) -> bool:
        """Whether every action after one day, up to the last of some others, is dated on those."""
        dated = self._dates.intersection(range(after.toordinal() + 1, days[-1].toordinal()))
        return not dated or dated.issubset(map(datetime.date.toordinal, days))

    def of_days(self, after: datetime.date, until: datetime.date) -> list[CorporateAction]:
        """All actions after a day, up to and including another."""
        positions = self.dated(after.toordinal(), until.toordinal())
        return list(map(self.__getitem__, positions.tolist()))

    def between(
        self, column: int, after: datetime.date, until: datetime.date
    ) -> list[CorporateAction]:
        """One id's actions after a day, up to and including another."""
        keys = [column * _DAYS + day.toordinal() for day in (after, until)]
        return [self[position] for position in range(*self._keys.searchsorted(keys, "right"))]

    def twin(self, column: int, action: CorporateAction) -> CorporateAction | None:
        """Another action to the same effect, of the same day or shortly before."""
        after = datetime.date.fromordinal(max(1, action.date.toordinal() - NEARBY.days - 1))
        others = (x for x in self.between(column, after, action.date) if x is not action)
        twins = (x for x in others if _rank(x) < _rank(action) and _is_alike(x, action))
        return max(twins, key=_rank, default=None)

    def repeated_dividends(self) -> Iterator[Doubt]:
        """A doubt for the first repeat; further ones are what a weekly payer has."""
        close = np.flatnonzero(np.diff(self._keys) <= NEARBY.days)
        for position in sorted({*close.tolist(), *(close + 1).tolist()}):
            action, column = self[position], self.columns[position]
            if not isinstance(action, CashDividend | StockDividend | TreasuryDividend):
                continue
            if (twin := self.twin(column, action)) and not self.twin(column, twin):
                yield Doubt(
                    code="repeated-dividend",
                    date=action.date,
                    id=action.id,
                    finding=f"this {action.tag} of {action.id} repeats its {twin.tag} of "
                    f"{twin.date}",
                    cause="is one payment on file twice?",
                    source=action.source,
                )


def _rank(action: CorporateAction) -> tuple[datetime.date, str]:
    return action.date, action.tag


def _is_alike(one: CorporateAction, other: CorporateAction) -> bool:
    if isinstance(one, CashDividend) and isinstance(other, CashDividend):
        return bool(one.amount and is_same_amount(one.amount, other.amount or Decimal(0)))
    if (ours := share_ratio(one)) and (theirs := share_ratio(other)):
        return ours[0] * theirs[1] == theirs[0] * ours[1]
    terms = ("tag", "other", "new", "held", "amount")
    return all(getattr(one, name, None) == getattr(other, name, None) for name in terms)
