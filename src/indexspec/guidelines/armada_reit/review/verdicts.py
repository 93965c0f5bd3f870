"""Who is selected, in which order, and why."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import frozen

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.actions import Dividend
from indexspec.model.errors import InfeasibleWeightsError
from .. import fundamentals, selection
from ..inputs import Candidate
from ..lookups import ArmadaMarket, named
from ..state import PastEvent
from . import checks, scores
from .candidates import Finding, company
from .scores import Evidence
from .snapshots import Snapshot

_HIGHEST_FIRST = {"leverage": False, "payout": False, "growth": True}
_ONE_YEAR = datetime.timedelta(days=365)


@frozen
class Selection:
    """The new components, and a finding for every row of the snapshot."""

    chosen: Sequence[str]
    findings: Mapping[str, Finding]


def of_departures(gone: Mapping[str, PastEvent]) -> dict[str, Finding]:
    """The findings for the securities that are out before any screen."""
    clause = Cite("6.4.addition-deletion")
    return {id: Finding(clause, f"left by its {x.kind} on {x.date}") for id, x in gone.items()}


def as_given(snapshot: Snapshot, gone: Mapping[str, PastEvent], journal: Journal) -> Selection:
    """The given members that have not left."""
    for id, event in gone.items():
        if event.date <= snapshot.date:
            message = f"{id} is given as a member, but left by its {event.kind} on {event.date}"
            journal.warn("selected-but-gone", message, id, snapshot.rows[id])
    chosen = [id for id in snapshot.rows if id not in gone]
    given = Finding(Cite("2.3.ladder"), f"member given for {snapshot.date}")
    return Selection(chosen, dict.fromkeys(chosen, given) | of_departures(gone))


def select(
    market: ArmadaMarket,
    snapshot: Snapshot,
    found: Mapping[str, Finding],
    filings: checks.Filings,
    members: frozenset[str],
    journal: Journal,
) -> Selection:
    """Score, rank and select those that have passed. Without `members` it is the first time."""
    rows, rules = snapshot.candidates, market.spec.selection
    if not (eligible := [row for row in rows if found[row.id].reason is None]):
        first = rows[0].id
        why = f"{first}, for one: {found[first].reason}"
        cause = f"no security is eligible on {journal.day} ({why})"
        raise InfeasibleWeightsError(cause, rows[0].source, "Check the figures' units")
    evidence = _evidence(market, snapshot, eligible, filings, journal)
    ratios = {id: _ratios(market, one.figures) for id, one in evidence.items()}
    ranking, scored = _rank(ratios, {id: found[id].figures["market_cap"] for id in ratios})
    companies = {company(row) for row in rows if row.id in members}
    current = frozenset(row.id for row in eligible if company(row) in companies)
    if members:
        chosen, clause = selection.buffered_components(ranking, current, rules), Cite("2.2.buffer")
    else:
        chosen, clause = selection.first_components(ranking, rules), Cite("2.2.first-selection")
    findings = dict(found)
    flags = {id: [name for name in own if own[name] is None] for id, own in ratios.items()}
    for place, id in enumerate(ranking, 1):
        reason = f"{'component' if id in current else 'newcomer'} ranked {place}"
        reason += f", ineligible on {' and '.join(flags[id])}" if flags[id] else ""
        figures = {**found[id].figures, **evidence[id].figures, **ratios[id], **scored[id]}
        known = {name: figure for name, figure in figures.items() if figure is not None}
        findings[id] = Finding(clause, "; ".join((reason, *evidence[id].sources)), known)
    _warn_of_flags(flags, chosen, rules.components, journal)
    return Selection(chosen, findings)


def _evidence(
    market: ArmadaMarket,
    snapshot: Snapshot,
    eligible: Sequence[Candidate],
    filings: checks.Filings,
    journal: Journal,
) -> dict[str, Evidence]:
    cutoff = fundamentals.fundamentals_day(snapshot.days.selection, market.spec.schedule)
    begins = min((x.date for x in market.data.actions if isinstance(x, Dividend)), default=cutoff)
    evidence, lacking = {}, []
    for row in eligible:
        checks.check_size(market, snapshot, row, journal)
        own = filings.get(row.id) or filings.get(company(row), ())
        filed = scores.from_filings(market, row, own, cutoff, journal)
        paid = scores.from_dividends(market, row, begins, cutoff, journal)
        figures = {**filed.figures, **paid.figures}
        evidence[row.id] = Evidence(figures, (*filed.sources, *paid.sources))
        has_none = "payments" in figures and not any(paid.figures.values())
        is_too_young = row.listed and cutoff - row.listed < _ONE_YEAR  # to have its figures yet
        if (None in figures.values() or has_none) and not is_too_young:
            lacking.append(row.id)
    if lacking:
        journal.warn("no-fundamentals", f"flagged as ineligible for missing data: {named(lacking)}")
    return evidence


def _ratios(
    market: ArmadaMarket, figures: Mapping[str, Decimal | None]
) -> dict[str, Decimal | None]:
    return {
        "leverage": selection.leverage(figures["net_debt"], figures["ebitda"]),
        "payout": selection.payout_ratio(figures["dps"], figures["ffo_per_share"]),
        "growth": selection.dps_growth([figures[name] for name in scores.dps_columns(market)]),
    }


def _rank(
    ratios: Mapping[str, Mapping[str, Decimal | None]], market_caps: Mapping[str, Decimal]
) -> tuple[list[str], dict[str, dict[str, Decimal]]]:
    """The selection list, and each security's scores."""
    by_name = {
        f"{name}_score": selection.scores({id: own[name] for id, own in ratios.items()}, highest)
        for name, highest in _HIGHEST_FIRST.items()
    }
    initial = selection.initial_scores(list(by_name.values()))
    eligible = {id: [ratio is not None for ratio in own.values()] for id, own in ratios.items()}
    ranking = selection.final_order(initial, eligible, market_caps)
    by_name |= {"initial_score": initial, "rank": {id: n for n, id in enumerate(ranking, 1)}}
    return ranking, {id: {name: Decimal(x[id]) for name, x in by_name.items()} for id in ranking}


def _warn_of_flags(
    flags: Mapping[str, Sequence[str]], chosen: Sequence[str], target: int, journal: Journal
) -> None:
    for name in _HIGHEST_FIRST:
        if all(name in own for own in flags.values()):
            journal.warn("no-fundamentals", f"no security has the data for the {name} score")
    if flagged := [id for id in chosen if flags[id]]:
        message = f"selected despite a flag, so check for missing data: {named(flagged)}"
        journal.warn("flagged-selected", message)
    if len(chosen) < target:
        journal.warn("few-eligible", f"fewer than {target} are eligible: {len(chosen)}")
