"""One day of the Money Market Position."""

import datetime
from collections.abc import Iterator
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense_7_er import interest
from indexspec.guidelines.defense_7_er.inputs import (
    EstimatedRate,
    RateCorrection,
    SuccessorRate,
    WrongRate,
)
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.state import Deposit, Notes
from indexspec.methods.calendars import find_calendar
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.records import Decision, NotionalRate
from indexspec.model.results import Caution, Event

STALE = datetime.timedelta(days=7)
"""No run of holidays is this long, so an older fixing means that data is missing."""


class MoneyMarket:
    """Resets and accrual. The position begins with the first reset that has a rate."""

    def __init__(self, market: Market[Defense7Spec], spec: Defense7Spec) -> None:
        self._market, self._spec, data = market, spec, market.data
        self._london = find_calendar(spec.interest.fixing_calendar, data.calendars)
        self._substitutes: list[SuccessorRate | EstimatedRate] = [
            *data.rows(SuccessorRate),
            *data.rows(EstimatedRate),
        ]
        self._corrections = {row.date: row for row in data.rows(RateCorrection)}
        self._errors = {row.date: row for row in data.rows(WrongRate)}
        known = [row.date for row in data.rates] + [row.date for row in data.rows(EstimatedRate)]
        self._first_rate = min(known, default=datetime.date.max)
        self._current: set[tuple[datetime.date, Decimal]] = set()  # rates that agree with the data

    def resets(self, year: int) -> tuple[datetime.date, ...]:
        """A year's reset dates."""
        spec = self._spec
        return interest.reset_dates(year, self._market.calendar, spec.interest, spec.history)

    def fixing_day(self, reset: datetime.date) -> datetime.date:
        """The day whose rate a reset takes."""
        return interest.determination_date(reset, self._london, self._spec.interest)

    def step(self, before: Deposit | None, day: datetime.date, notes: Notes) -> Deposit | None:
        """The position after a day's close."""
        if before is None:
            return self._first(day, notes)
        self._refuse_late_revision(before)
        if (before.reset, before.rate.percent) not in self._current:
            self._refuse_another_rate(before)
        deposit = self._accrued(before, day)
        if day not in self.resets(day.year):
            return deposit
        return self._reset(day, deposit.value, before, notes)

    def _first(self, day: datetime.date, notes: Notes) -> Deposit | None:
        passed = [x for year in (day.year - 1, day.year) for x in self.resets(year) if x <= day]
        if passed and self._first_rate <= self.fixing_day(passed[-1]):
            opening = self._spec.history.money_market_value
            return self._accrued(self._reset(passed[-1], opening, None, notes), day)
        if day < self._spec.start:
            return None
        if not passed:
            cause = f"the money market begins on {self._spec.history.money_market}, after {day}"
            raise InsufficientHistoryError(cause, remedy="Start later, or change it in the spec")
        raise self._no_rate(passed[-1])

    def _in_error(self, fixing: NotionalRate | None) -> bool:
        day = fixing.date if fixing else None
        return interest.awaits_correction(day in self._errors, day in self._corrections)

    def _refuse_late_revision(self, deposit: Deposit) -> None:
        """A saved state has accrued at its rate, and cannot take a revision made since."""
        fixing = deposit.fixing
        row = fixing and (self._corrections.get(fixing.date) or self._errors.get(fixing.date))
        if not (fixing and row):
            return
        corrected = isinstance(row, RateCorrection) and row.rate != fixing.percent
        if corrected or deposit.in_error != self._in_error(fixing):
            cause = f"the saved state has accrued since {deposit.reset} without this {row.tag}"
            raise InputError(cause, row.source, f"Run again from a day before {deposit.reset}")

    def _refuse_another_rate(self, deposit: Deposit) -> None:
        """The same for a changed fixing or a new substitute, if the data goes back that far."""
        day, used = self.fixing_day(deposit.reset), deposit.fixing
        estimated = isinstance(interest.substitute_in_force(day, self._substitutes), EstimatedRate)
        if estimated or (used and any(used.date <= x.date <= day for x in self._market.data.rates)):
            rate = self._reset(deposit.reset, deposit.at_reset, None, Notes()).rate
            if rate.percent != deposit.rate.percent:
                raise InputError(
                    f"the saved state has accrued since {deposit.reset} at "
                    f"{deposit.rate.percent}%, and the data now gives {rate.percent}%",
                    rate.source,
                    f"Run again from a day before {deposit.reset}",
                )
        self._current.add((deposit.reset, deposit.rate.percent))

    def _no_rate(self, reset: datetime.date) -> InsufficientHistoryError:
        cause = f"the reset of {reset} needs a rate dated on or before {self.fixing_day(reset)}"
        return InsufficientHistoryError(cause, remedy="Add it to rates.csv as date,rate")

    def _accrued(self, deposit: Deposit, day: datetime.date) -> Deposit:
        value = interest.money_market_value(
            deposit.at_reset, deposit.rate, deposit.reset, day, self._spec.interest
        )
        return evolve(deposit, value=value)

    def _reset(
        self, reset: datetime.date, value: Decimal, before: Deposit | None, notes: Notes
    ) -> Deposit:
        day = self.fixing_day(reset)
        substitute = interest.substitute_in_force(day, self._substitutes)
        if isinstance(substitute, EstimatedRate):
            rate = NotionalRate(date=day, percent=substitute.rate, source=substitute.source)
            fixing, clause = None, "rate.successor"
        else:
            rate, clause = self._published(reset, notes)
            fixing = rate
            if substitute:
                rate, clause = interest.successor_fixing(rate, substitute), "rate.successor"
        used, in_error = fixing.date if fixing else None, self._in_error(fixing)
        self._check_revisions(reset, before, used, in_error, notes)
        if before:
            notes.warnings.extend(self._superseded(before.reset, reset, substitute))
        notes.events.append(
            Event(
                date=reset,
                kind="rate_reset",
                clause=f"{self._spec.guideline}/{clause}",
                quantity="rate",
                before=before.rate.fraction if before else None,
                after=rate.fraction,
                detail=f"fixed on {rate.date}" + (f"; {substitute.reason}" if substitute else ""),
                source=rate.source,
            )
        )
        self._current.add((reset, rate.percent))
        return Deposit(
            reset=reset, at_reset=value, rate=rate, fixing=fixing, in_error=in_error, value=value
        )

    def _superseded(
        self, previous: datetime.date, reset: datetime.date, in_force: Decision | None
    ) -> Iterator[Caution]:
        after, until = self.fixing_day(previous), self.fixing_day(reset)
        for row in self._market.decided(Decision, after, until):
            if row in self._substitutes and row != in_force:
                message = f"the {row.tag} of {row.date} is replaced before any reset takes it"
                yield Caution(
                    code="decision-unused", message=message, date=reset, source=row.source
                )

    def _published(self, reset: datetime.date, notes: Notes) -> tuple[NotionalRate, str]:
        """The fixing on file, as corrected, and the clause under which it is taken."""
        day = self.fixing_day(reset)
        rate = interest.available_fixing(day, self._market.data.rates)
        if rate is None:
            raise self._no_rate(reset)
        if day - rate.date > STALE:
            message = (
                f"the rate of {rate.date} stands in for that of {day}; add later rates, and a "
                "successor_rate decision if LIBOR has ceased"
            )
            notes.warnings.append(
                Caution(code="stale-rate", message=message, date=reset, source=rate.source)
            )
        if correction := self._corrections.get(rate.date):
            return interest.corrected_fixing(rate, correction), "revision.corrected-rate"
        return rate, "rate.determination-date" if rate.date == day else "rate.unavailable"

    def _check_revisions(
        self,
        reset: datetime.date,
        before: Deposit | None,
        used: datetime.date | None,
        in_error: bool,
        notes: Notes,
    ) -> None:
        since = self.fixing_day(before.reset) if before else datetime.date.min
        for rows in (self._errors, self._corrections):
            for day, row in sorted(rows.items()):
                if since < day <= self.fixing_day(reset) and day != used:
                    code, outcome = "decision-unused", "concerns a rate that no reset takes"
                elif day == used and in_error:
                    code, outcome = "decision-due", "holds up the levels until a rate_correction"
                else:
                    continue
                message = f"the {row.tag} of {day} {outcome}"
                notes.warnings.append(
                    Caution(code=code, message=message, date=reset, source=row.source)
                )
