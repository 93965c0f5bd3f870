"""Applying a day's corporate actions, and the decisions about them, to the previous NAVs."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import cast

from indexspec.guidelines.alt_funds_vt import actions
from indexspec.guidelines.alt_funds_vt.decisions import NavAdjustment
from indexspec.guidelines.alt_funds_vt.state import Journal
from indexspec.methods.ex_dates import ActionBook, batches
from indexspec.model.actions import (
    CapitalReduction,
    CashDividend,
    CorporateAction,
    Dividend,
    ParValueConversion,
    Rights,
    ShareChange,
    SpecialDividend,
    Spinoff,
    Split,
    StockDistribution,
    StockDividend,
    TreasuryDividend,
)


def adjusted_navs(
    previous: Mapping[str, Decimal],
    book: ActionBook,
    decisions: Sequence[NavAdjustment],
    journal: Journal,
) -> Mapping[str, Decimal]:
    """NAV(t-1) of each fund after all that went ex since, in order of ex-date."""
    navs = dict(previous)
    decided = {(one.date, one.id): one for one in decisions if journal.is_due(one.date)}
    due = batches(book.between(journal.since, journal.day))
    for key in sorted({*decided, *((batch[0].date, batch[0].id) for batch in due)}):
        if (id := key[1]) not in navs:
            continue
        own = [batch for batch in due if (batch[0].date, batch[0].id) == key]
        if key in decided:
            navs[id] = _as_decided(navs[id], decided[key], own, journal)
            if not own:
                _warn_of_overlap(decided[key], due, decided, journal)
        else:
            for batch in own:
                navs[id] = _as_standard(navs[id], batch, journal)
    return navs


def _as_decided(
    nav: Decimal,
    decision: NavAdjustment,
    replaced: Sequence[Sequence[CorporateAction]],
    journal: Journal,
) -> Decimal:
    after = actions.nav_as_decided(nav, decision)
    tags = ", ".join(action.tag for batch in replaced for action in batch)
    outcome = f"in place of {tags}" if tags else ""
    journal.apply(
        decision, "4.3.deviation", quantity="previous_nav", before=nav, after=after, outcome=outcome
    )
    return after


def _warn_of_overlap(
    decision: NavAdjustment,
    due: Sequence[Sequence[CorporateAction]],
    decided: Collection[tuple[datetime.date, str]],
    journal: Journal,
) -> None:
    """A decision dated by the day on which an action falls due was probably meant to replace it."""
    for action, *_ in due:
        if action.id == decision.id and (action.date, action.id) not in decided:
            message = (
                f"the nav_adjustment of {decision.date} and the {action.tag} of {action.date} "
                "both apply. To replace an action, give the decision its ex-date"
            )
            journal.warn("adjusted-twice", message, decision.id, decision.source)


def _as_standard(nav: Decimal, batch: Sequence[CorporateAction], journal: Journal) -> Decimal:
    after, clause = _treated(nav, batch)
    first, *others = batch
    journal.record(
        first.tag,
        clause,
        id=first.id,
        quantity="previous_nav",
        before=nav,
        after=after,
        detail=", ".join(f"with a {other.tag}" for other in others),
        source=first.source,
    )
    return after


def _treated(nav: Decimal, batch: Sequence[CorporateAction]) -> tuple[Decimal, str]:
    match action := batch[0]:
        case Dividend() | SpecialDividend():
            return actions.nav_after_cash(nav, cast(Sequence[CashDividend], batch)), "4.3.cash"
        case Split() | CapitalReduction() | ParValueConversion():
            return actions.nav_after_split(nav, action), "4.3.split"
        case StockDividend() | TreasuryDividend():
            return actions.nav_after_new_units(nav, action), "4.3.stock-distribution"
        case Rights():
            return actions.nav_after_rights(nav, action), "4.3.capital-increase"
        case Spinoff() | StockDistribution():
            return actions.nav_after_spinoff(nav, action), "4.3.other-company"
        case ShareChange():
            return actions.nav_after_share_change(nav, action), "4.3.repurchase"
        case _:
            return actions.nav_after_extraordinary(nav, action), "4.3.extraordinary"
