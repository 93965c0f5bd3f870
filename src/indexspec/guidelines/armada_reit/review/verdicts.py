"""Who is selected, in which order, and why."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.errors import InfeasibleWeightsError
from .. import selection
from ..lookups import named
from ..parameters import SelectionRules
from . import scores
from .candidates import Finding, company, of_departures
from .snapshots import Snapshot


def as_given(snapshot: Snapshot) -> dict[str, Finding]:
    """The given members that have not left."""
    gone = snapshot.gone_by(snapshot.days.weighting)
    for id, event in gone.items():
        if event.date <= snapshot.date:
            message = f"{id} is given as a member, but left by its {event.kind} on {event.date}"
            snapshot.journal.warn("selected-but-gone", message, id, snapshot.rows[id])
    given = Finding(Cite("2.3.ladder"), f"member given for {snapshot.date}", selected=True)
    return dict.fromkeys(snapshot.rows, given) | of_departures(gone)


def select(
    snapshot: Snapshot, found: Mapping[str, Finding], members: frozenset[str]
) -> dict[str, Finding]:
    """Score, rank and select those that have passed. Without `members` it is the first time."""
    rows, rules = snapshot.candidates, snapshot.market.spec.selection
    if not (eligible := [row for row in rows if found[row.id].reason is None]):
        why = f"{rows[0].id}, for one: {found[rows[0].id].reason}"
        cause = f"no security is eligible on {snapshot.days.selection} ({why})"
        raise InfeasibleWeightsError(cause, rows[0].source, "Check the figures' units")
    evidence = scores.gather(snapshot, eligible)
    ratios = {id: _ratios(one.figures, rules) for id, one in evidence.items()}
    ranking, scored = selection.selection_list(
        ratios, {id: found[id].figures["market_cap"] for id in ratios}
    )
    listed = members.difference(snapshot.gone_by(snapshot.days.selection))
    current = selection.of_current_companies({row.id: company(row) for row in rows}, listed)
    if members:
        chosen, clause = selection.buffered_components(ranking, current, rules), Cite("2.2.buffer")
    else:
        chosen, clause = selection.first_components(ranking, rules), Cite("2.2.first-selection")
    findings = dict(found)
    flags = {id: [name for name in own if own[name] is None] for id, own in ratios.items()}
    for place, id in enumerate(ranking, 1):
        reason = f"{'component' if id in current else 'newcomer'} ranked {place}"
        reason += f", ineligible on {' and '.join(flags[id])}" if flags[id] else ""
        reason = "; ".join((reason, *evidence[id].sources))
        figures = {**found[id].figures, **evidence[id].figures, **ratios[id], **scored[id]}
        known = {name: figure for name, figure in figures.items() if figure is not None}
        findings[id] = Finding(clause, reason, known, selected=id in chosen)
    _warn_of_flags(flags, chosen, rules.components, snapshot.journal)
    return findings


def _ratios(
    figures: Mapping[str, Decimal | None], rules: SelectionRules
) -> dict[str, Decimal | None]:
    return {
        "leverage": selection.leverage(figures["net_debt"], figures["ebitda"]),
        "payout": selection.payout_ratio(figures["dps"], figures["ffo_per_share"]),
        "growth": selection.dps_growth([figures[name] for name in scores.dps_columns(rules)]),
    }


def _warn_of_flags(
    flags: Mapping[str, Sequence[str]], chosen: Sequence[str], target: int, journal: Journal
) -> None:
    for name in selection.HIGHEST_FIRST:
        if all(name in own for own in flags.values()):
            journal.warn("no-fundamentals", f"no security has the data for the {name} score")
    if flagged := [id for id in chosen if flags[id]]:
        message = f"selected despite a flag, so check for missing data: {named(flagged)}"
        journal.warn("flagged-selected", message)
    if len(chosen) < target:
        journal.warn("few-eligible", f"fewer than {target} are eligible: {len(chosen)}")
