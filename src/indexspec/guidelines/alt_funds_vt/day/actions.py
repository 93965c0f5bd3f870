"""Applying corporate actions, and the decisions about them, to the previous NAVs."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import NamedTuple, cast

from indexspec.guidelines.common import Cite, Journal, grouped
from indexspec.methods.ex_dates import batches
from indexspec.model import actions as kinds
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.errors import IndexSpecError
from .. import actions
from ..decisions import NavAdjustment
from ..disruption import inherited_nav
from ..lookups import Today


class Basis(NamedTuple):
    """The NAV from which a fund's return runs, its day, and any growth that it inherits."""

    nav: Decimal
    day: datetime.date
    inherited: Decimal | None = None


def adjusted_navs(
    today: Today, bases: Mapping[str, Basis], until: datetime.date
) -> dict[str, Decimal]:
    """NAV(t-1) of each fund, after all that went ex since its basis, in order of ex-date."""
    navs = {id: basis.nav for id, basis in bases.items()}
    since = min(basis.day for basis in bases.values())
    decided = {(row.date, row.id): row for row in today.market.decided(NavAdjustment, since, until)}
    due = grouped(
        today.market.actions.between(since, until), lambda action: (action.date, action.id)
    )
    for date, id in sorted({*decided, *due}):
        if id not in bases or date <= bases[id].day:
            continue
        own, decision = due.get((date, id), []), decided.get((date, id))
        replaced = actions.replaced_actions(own, today.spec.readings) if decision else ()
        navs[id] = _as_standard(navs[id], [x for x in own if x not in replaced], today)
        if decision:
            navs[id] = _as_decided(navs[id], decision, replaced, today)
            # One dated by the day on which an action falls due was probably meant to replace it.
            others = [due[key][0] for key in due if key[1] == id and key not in decided]
            if others and not own:
                message = (
                    f"the nav_adjustment of {date} and the {others[0].tag} of {others[0].date} "
                    "both apply. To replace an action, give the decision its ex-date"
                )
                today.warn("adjusted-twice", message, id, decision)
    for id, basis in bases.items():
        if basis.inherited:
            navs[id] = inherited_nav(navs[id], basis.inherited)
    return navs


def _as_standard(nav: Decimal, own: Sequence[CorporateAction], journal: Journal) -> Decimal:
    for first, *others in batches(own):
        before, (nav, clause) = nav, _treated(nav, (first, *others))
        detail = ", ".join(f"with a {other.tag}" for other in others)
        note = partial(journal.note, quantity="previous_nav", before=before, after=nav)
        note(first.tag, clause, first.id, first, detail)
    return nav


def _as_decided(
    nav: Decimal, decision: NavAdjustment, replaced: Sequence[CorporateAction], journal: Journal
) -> Decimal:
    id, after = decision.id, actions.nav_as_decided(nav, decision)
    detail = f"in place of {', '.join(action.tag for action in replaced)}" if replaced else ""
    note = partial(journal.note, quantity="previous_nav", before=nav, after=after)
    note(decision.tag, Cite("4.3.deviation"), id, decision, detail)
    for batch in batches(replaced):
        with suppress(IndexSpecError):  # what only a decision can treat is rightly replaced
            if _treated(nav, batch)[0] not in (nav, after):
                message = (
                    f"the factor of {decision.factor} also replaces the {batch[0].tag} of {id}. If "
                    "it does not allow for that, correct it, or see the reading nav-adjustment"
                )
                journal.warn("action-replaced", message, id, decision)
    return after


def _treated(nav: Decimal, batch: Sequence[CorporateAction]) -> tuple[Decimal, Cite]:
    match action := batch[0]:
        case kinds.Dividend() | kinds.SpecialDividend():
            dividends = cast(Sequence[CashDividend], batch)
            return actions.nav_after_cash(nav, dividends), Cite("4.3.cash")
        case kinds.Split() | kinds.CapitalReduction() | kinds.ParValueConversion():
            return actions.nav_after_split(nav, action), Cite("4.3.split")
        case kinds.StockDividend() | kinds.TreasuryDividend():
            return actions.nav_after_new_units(nav, action), Cite("4.3.stock-distribution")
        case kinds.Rights():
            return actions.nav_after_rights(nav, action), Cite("4.3.capital-increase")
        case kinds.Spinoff() | kinds.StockDistribution():
            return actions.nav_after_spinoff(nav, action), Cite("4.3.other-company")
        case kinds.ShareChange():
            return actions.nav_after_share_change(nav, action), Cite("4.3.repurchase")
        case _:
            return actions.nav_after_extraordinary(nav, action), Cite("4.3.extraordinary")
