"""The NAVs from which a day's returns run, with any fund exchanged for its substitute."""

import datetime

from indexspec.guidelines.common import ONE_DAY
from indexspec.methods.ex_dates import ends_listing
from indexspec.methods.rounding import rounded
from indexspec.model.actions import CashAcquisition, Delisting, Insolvency, Nationalization
from indexspec.model.errors import StateError
from ..decisions import Substitution
from ..disruption import exchange_day
from ..lookups import Today
from ..parameters import Fund
from ..state import AltFundsState
from .actions import Basis, adjusted_navs
from .closing import Navs, record_determined

_ForCash = CashAcquisition | Delisting | Insolvency | Nationalization


def previous_navs(today: Today, state: AltFundsState) -> Navs:
    """NAV(t-1) of today's funds: the last one or that of their entry, after any actions since."""
    since, day = state.date, today.day
    if state.funds != today.market.funds(since):
        raise StateError(
            f"the funds of this state are not those that the decisions give for {since}",
            remedy="Keep every substitution in decisions.csv, or resume from before it",
        )
    if not (today.decisions or today.actions):
        return state.navs  # as on most days
    bases = {
        fund.id: Basis(state.navs[fund.id], since)
        if fund == earlier
        else _exchanged(today, state, earlier, fund)
        for earlier, fund in zip(state.funds, today.market.funds(day), strict=True)
    }
    return adjusted_navs(today, bases, day)


def warn_of_ended(today: Today, id: str, day: datetime.date) -> None:
    """Warn if a fund enters at the NAV of a day by which it had already ended or failed."""
    if end := today.market.departure(
        id, day, lambda x: ends_listing(x) or isinstance(x, Insolvency)
    ):
        message = f"{id} enters the basket in spite of its {end.tag} of {end.date}"
        today.warn("bought-despite-event", message, id, end)


def _exchanged(today: Today, state: AltFundsState, affected: Fund, substitute: Fund) -> Basis:
    market, since, id = today.market, state.date, affected.id
    decision = next(x for x in today.decided(Substitution) if x.id == id)
    last = market.last_close(id, decision.date - ONE_DAY)
    last_nav_day = max(since, last[0]) if last else since
    day = exchange_day(since, last_nav_day, today.spec.readings)
    warn_of_ended(today, substitute.id, day)
    nav, growth = state.navs[id], None
    remembered = state.navs.get(substitute.id) or state.substitute_navs.get(substitute.id)
    if day > since:
        record_determined(today, (id, substitute.id), day)
        previous = adjusted_navs(today, {id: Basis(nav, since)}, day)[id]
        nav, remembered = market.nav(affected, day), None
        growth = nav / previous
    entry = market.nav(substitute, day, remembered)
    for fund, used in ((affected, nav), (substitute, entry)):
        later = market.close(fund.id, last_nav_day) if last_nav_day > day else None
        if later and rounded(later, fund.nav_places, today.spec.readings.rounding) != used:
            message = (
                f"{fund.id} is exchanged at its NAV of {used} on {day}, not at its {later} on "
                f"{last_nav_day}, an index holiday. The reading exchange_day=last_nav takes that"
            )
            today.warn("move-not-booked", message, fund.id, decision)
    for end in market.actions.between(day, today.day):
        if isinstance(end, _ForCash) and end.id == id and end.amount not in (None, nav):
            message = (
                f"{id} leaves at its NAV of {nav} on {day}, not at the {end.amount} of its "
                f"{end.tag}. To book that, set a determined_nav before the substitution"
            )
            today.warn("move-not-booked", message, id, end)
    return Basis(entry, day, growth)
