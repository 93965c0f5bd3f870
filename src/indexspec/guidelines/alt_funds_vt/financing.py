"""Finding each day's SOFR among the rates on file and those that the state carries."""

import datetime
from collections.abc import Iterable, Sequence

from attrs import evolve

from indexspec.guidelines.alt_funds_vt.level import available_sofr
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsReadings
from indexspec.guidelines.alt_funds_vt.state import AltFundsState, Journal
from indexspec.methods.accrual import Fixings
from indexspec.model.errors import InsufficientHistoryError
from indexspec.model.records import NotionalRate

_ONE_DAY = datetime.timedelta(days=1)
# Around a long weekend the latest published SOFR is four days old.
_STALE = datetime.timedelta(days=7)


class SofrBook:
    """The rate of a day depends only on the last two fixings dated up to it."""

    def __init__(self, rates: Iterable[NotionalRate], readings: AltFundsReadings) -> None:
        self._fixings, self._readings = Fixings(rates), readings

    def carried(
        self, earlier: Sequence[NotionalRate], day: datetime.date
    ) -> tuple[NotionalRate, ...]:
        """The fixings for the state of `day`, which names no file."""
        return tuple(evolve(fixing, source=None) for fixing in self._last_two(earlier, day))

    def available(self, state: AltFundsState) -> NotionalRate | None:
        """The rate as of a state's day. It is looked up a day later, when more may be on file."""
        return available_sofr(state.date, self._last_two(state.fixings, state.date), self._readings)

    def required(self, state: AltFundsState, journal: Journal) -> tuple[NotionalRate, str]:
        """That rate, and the code of any warning about it, which is given once per episode."""
        rate = self.available(state)
        if rate is None:
            raise InsufficientHistoryError(
                f"the level of {journal.day} needs a SOFR that was available on {state.date}",
                remedy="Give rates.csv every day's SOFR from a week before the start. A rate "
                "counts as published on the next day that has one",
            )
        code, message = self._doubt(rate, state)
        if code and code != state.rate_warning:
            journal.warn(code, message, source=rate.source)
        return rate, code

    def _doubt(self, rate: NotionalRate, state: AltFundsState) -> tuple[str, str]:
        used = f"the SOFR of {rate.date} is used for {state.date}"
        if state.date - rate.date > _STALE:
            return "stale-rate", f"{used}, and stays in use until there is a newer one"
        last = self._last_two(state.fixings, datetime.date.max)[-1].date
        if last < state.date:
            return "rates-end", (
                f"the rates end on {last}, so {used}. Unless the days since had no SOFR, add "
                "their rates and calculate again"
            )
        return "", ""

    def _last_two(self, carried: Sequence[NotionalRate], day: datetime.date) -> list[NotionalRate]:
        last = self._fixings.latest(day)
        before = last and self._fixings.latest(last.date - _ONE_DAY)
        known = {fixing.date: fixing for fixing in (*carried, before, last) if fixing}
        return [known[date] for date in sorted(known)[-2:]]
