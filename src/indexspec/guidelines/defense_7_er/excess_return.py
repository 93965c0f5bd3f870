"""One day of the index itself: given up to the handover, and calculated after it."""

import datetime
from decimal import Decimal

from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense_7_er import level
from indexspec.guidelines.defense_7_er.inputs import TerminatingLevel
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.state import Anchor, Deposit
from indexspec.model.errors import InputError, InsufficientHistoryError


class ExcessReturn:
    """The start's level is given, and without a `base_level` so are all before the transition."""

    def __init__(self, market: Market[Defense7Spec], spec: Defense7Spec) -> None:
        self._spec, self._calendar = spec, market.calendar
        self._terminating = {row.date: row.level for row in market.data.rows(TerminatingLevel)}

    def is_given(self, day: datetime.date) -> bool:
        """Whether the level of a day from the start on is an input."""
        spec = self._spec
        return day == spec.start or (
            spec.base_level is None and level.is_before_transition(day, spec.history)
        )

    def hands_over(self, anchor: Anchor | None, day: datetime.date) -> bool:
        """Whether a day's level is the last one given, and the calculation runs from it."""
        if not (anchor and anchor.date == day >= self._spec.start and self.is_given(day)):
            return False
        return not self.is_given(self._calendar.shift(day, 1))

    def given(self, day: datetime.date) -> Decimal:
        """The level of such a day."""
        spec = self._spec
        if spec.base_level is None and level.is_before_transition(day, spec.history):
            return self._terminating_level(day, ", or give the start's level with --base-level")
        return spec.require_base_level()

    def step(
        self,
        anchor: Anchor | None,
        accruing: Deposit | None,
        day: datetime.date,
        total_return: Decimal,
        is_reset: bool,
    ) -> tuple[Anchor | None, Decimal | None]:
        """The anchor after a day, and the unrounded level if it is known.

        `accruing` is the Money Market Position of the day before.
        """
        spec, value, moves = self._spec, None, is_reset
        if day >= spec.start and self.is_given(day):
            value = self.given(day)
            moves = is_reset or not self._runs_from_an_earlier_reset()
        elif day > spec.start and accruing:
            anchor = self._handed_over(anchor, accruing)
            value = self._calculated(anchor, accruing, day, total_return)
        if not moves:
            return anchor, value
        rounds = value is not None and spec.readings.level_basis == "published"
        basis = level.published_value(value, spec) if value is not None and rounds else value
        return Anchor(date=day, total_return=total_return, level=basis), value

    def _runs_from_an_earlier_reset(self) -> bool:
        """After the transition there is no level of the Terminating Index to run from."""
        spec = self._spec
        literal = spec.readings.first_reset == "literal"
        return literal and level.is_before_transition(spec.start, spec.history)

    def _handed_over(self, anchor: Anchor | None, accruing: Deposit) -> Anchor:
        """Read literally, the first period runs from a reset before the start."""
        if anchor is None:
            raise InsufficientHistoryError(
                f"the literal first reset needs the total return index on {accruing.reset}",
                remedy="Add earlier prices and weights",
            )
        if anchor.level is not None or anchor.date >= self._spec.start:
            return anchor
        opening = self._terminating_level(anchor.date, ", or use the reading first_reset=chained")
        return Anchor(date=anchor.date, total_return=anchor.total_return, level=opening)

    def _calculated(
        self, anchor: Anchor, accruing: Deposit, day: datetime.date, total_return: Decimal
    ) -> Decimal | None:
        if anchor.level is None or accruing.in_error:
            return None
        growth, rules = total_return / anchor.total_return, self._spec.interest
        return level.index_value(anchor.level, growth, accruing.rate, anchor.date, day, rules)

    def _terminating_level(self, day: datetime.date, alternative: str) -> Decimal:
        if day not in self._terminating:
            raise InputError(
                f"{self._spec.name} needs the Terminating Index's level of {day}",
                remedy=f"Add it to terminating.csv as date,level{alternative}",
            )
        return self._terminating[day]
