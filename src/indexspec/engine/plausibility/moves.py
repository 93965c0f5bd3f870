"""Finding the few closes of a quarter that deserve a closer look, and judging those."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from math import isnan
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from indexspec.engine.plausibility import judging
from indexspec.engine.plausibility.actions import ActionTable
from indexspec.engine.plausibility.causes import LEAST_VISIBLE
from indexspec.engine.plausibility.distance import near
from indexspec.engine.plausibility.limits import (
    MOST,
    limits,
    lowest_limits,
    market_move,
    usual_moves,
)
from indexspec.engine.plausibility.series import Quarter, Ratios, Tally
from indexspec.engine.plausibility.theory import Case, Handout
from indexspec.methods.ex_dates import in_order
from indexspec.model.actions import Dividend, SpecialDividend, Split
from indexspec.model.memory import Doubt, Handed, Jump
from indexspec.model.spec import ActionOrder

# A close that goes back within this time to where it was expected has the same cause.
RETURN = datetime.timedelta(days=10)
# For so long is the first close of shares handed out taken to tell their worth on the ex-date.
AWAITED = datetime.timedelta(days=35)
# A move and a dividend's yield add up to a little less than their joint effect.
_MARGIN = 0.9


class Leads(NamedTuple):
    """What later closes are to be held against: each id's last jump, and unpriced handouts."""

    jumps: dict[str, Jump]
    handed: dict[str, Handed]


@frozen
class Moves:
    """Judges the closes of `ids`, which `columns` numbers, from `since` on."""

    ids: Sequence[str]
    columns: Mapping[str, int]
    actions: ActionTable
    order: ActionOrder
    since: datetime.date

    def doubts(self, quarter: Quarter, leads: Leads) -> Iterator[Doubt]:
        """The doubts of a quarter. `leads` are kept up to date."""
        for case in self._suspects(quarter):
            yield from filter(None, (*_of_terms(case), _of_close(case, leads)))
        for id, handed in sorted(leads.handed.items()):
            if late := self._first_priced(quarter, handed):
                del leads.handed[id]
                yield from filter(None, [judging.doubt_of_close(late)])

    def _suspects(self, quarter: Quarter) -> Iterator[Case]:
        reach = self._reach(quarter)
        bounds = _MARGIN * lowest_limits(quarter.opening, len(quarter.dates))
        columns = np.flatnonzero(np.fmax.reduce(reach, axis=0) > bounds.astype(np.float32))
        if not columns.size:
            return
        tally = quarter.tally(columns)
        for row, n in np.argwhere(reach[:, columns] > _MARGIN * limits(tally)).tolist():
            is_judged = quarter.dates[row] >= self.since and quarter.previous[row, columns[n]] > 0
            if is_judged and not self._follows_its_action(quarter, row, columns[n]):
                own = Tally(*(part[row, n] for part in tally))
                yield self._case(quarter, row, columns[n], own)

    def _follows_its_action(self, quarter: Quarter, row: int, column: int) -> bool:
        """Whether a close is too near what a lone split or payment leaves for any doubt."""
        before, since = quarter.previous.item(row, column), quarter.previous_day(row, column)
        match self.actions.between(column, since, quarter.dates[row]):
            case [Split(new=new, held=held)]:
                expected = before * float(held / new)
            case [Dividend(amount=paid) | SpecialDividend(amount=paid)] if paid:
                expected = before - float(paid)
            case _:
                return False
        close = quarter.closes.item(row, column) * quarter.rates.item(row, column)
        return near(close, expected * quarter.previous_rate(row, column), _MARGIN * LEAST_VISIBLE)

    def _reach(self, quarter: Quarter) -> Ratios:
        """About how far each close may be from its theoretical price; infinite if unknown."""
        table, last_days = self.actions, quarter.past.day
        due = table.dated(int(last_days.min()), int(quarter.days[-1]))
        due = due[table.days[due] > last_days[table.columns[due]]]
        if not due.size:
            return quarter.moves
        reach, columns = quarter.moves.copy(), table.columns[due]
        rows = quarter.days.searchsorted(table.days[due])
        yields = table.amounts[due] / quarter.previous[rows, columns]
        small = quarter.has_close[rows, columns] & (yields < LEAST_VISIBLE / 2)
        cells = rows[small] * reach.shape[1] + columns[small]
        np.add.at(reach.reshape(-1), cells, yields[small].astype(np.float32))
        reach[rows[~small], columns[~small]] = np.inf
        for row, column in zip(rows[~small], columns[~small], strict=True):
            reach[row + quarter.has_close[row:, column].argmax(), column] = np.inf
        return reach

    def _case(self, quarter: Quarter, row: int, column: int, tally: Tally) -> Case:
        since, day = quarter.previous_day(row, column), quarter.dates[row]
        actions = in_order(self.actions.between(column, since, day), self.order)
        twins = {n: self.actions.twin(column, action) for n, action in enumerate(actions)}
        rate, days = quarter.rates.item(row, column), max(1, int(np.busday_count(since, day)))
        named = ((getattr(x, "other", ""), x.date) for x in actions)
        cells = {id: (row, self.columns[id]) for id, date in named if self._is_as_on(id, date, day)}
        others = {
            id: quarter.closes.item(x) * quarter.rates.item(x) / rate for id, x in cells.items()
        }
        return Case(
            id=self.ids[column],
            day=day,
            before=_number(quarter.previous[row, column]),
            close=quarter.closes.item(row, column),
            rate=rate,
            previous_rate=quarter.previous_rate(row, column),
            actions=actions,
            twins={n: twin for n, twin in twins.items() if twin},
            others={id: _number(price) for id, price in others.items() if price > 0},
            new=frozenset(id for id, cell in cells.items() if isnan(quarter.previous[cell])),
            usual=float(usual_moves(tally)),
            limit=float(limits(tally, days, market_move(quarter.moves[row]))),
        )

    def _is_as_on(self, id: str, ex_date: datetime.date, day: datetime.date) -> bool:
        """Whether a close of a later day is of the same share, as no action lies between."""
        return id in self.columns and not self.actions.between(self.columns[id], ex_date, day)

    def _first_priced(self, quarter: Quarter, handed: Handed) -> Case | None:
        """The payer's ex-date once more, when the shares that it handed out have a close."""
        action = handed.action
        if action.other not in self.columns:
            return None
        column = self.columns[action.other]
        for row in np.flatnonzero(quarter.has_close[:, column]).tolist():
            day = quarter.dates[row]
            is_timely = action.date < day <= action.date + AWAITED
            if is_timely and self._is_as_on(action.other, action.date, day):
                rate = quarter.rates[row, column] / quarter.rates[row, self.columns[action.id]]
                return Case(
                    id=action.id,
                    day=day,
                    before=handed.before,
                    close=float(handed.close),
                    actions=[action],
                    others={action.other: _number(quarter.closes[row, column] * rate)},
                    limit=MOST,
                )
        return None


def _of_terms(case: Case) -> Iterator[Doubt | None]:
    yield from (judging.doubt_of_handout(case, x) for x in case.actions if isinstance(x, Handout))
    if case.offer and case.offer.date == case.day:
        yield judging.doubt_of_terms(case, case.offer)


def _of_close(case: Case, leads: Leads) -> Doubt | None:
    if isnan(case.close):
        return None
    if (doubt := judging.doubt_of_close(case)) is None:
        for action in case.actions:
            if isinstance(action, Handout) and action.other not in case.others:
                before = case.expected([x for x in case.actions if x is not action])
                leads.handed[action.other] = Handed(
                    action=evolve(action, amount=None),
                    before=_number(before),
                    close=_number(case.close),
                )
        return None
    last = leads.jumps.pop(case.id, None)
    may_return = last and case.day - last.date <= RETURN and not case.actions
    if last and may_return and near(case.close * case.rate, float(last.expected), case.limit / 2):
        return None
    expected = _number(case.expected(case.actions)) * _number(case.previous_rate)
    leads.jumps[case.id] = Jump(date=case.day, expected=expected)
    return doubt


def _number(price: float) -> Decimal:
    return Decimal(repr(float(price)))
