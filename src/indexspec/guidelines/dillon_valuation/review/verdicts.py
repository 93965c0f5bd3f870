"""One Selection Day: every candidate goes through sections 2.1 to 2.4 and gets its verdict."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.errors import InfeasibleWeightsError
from indexspec.model.results import Verdict
from .. import eligibility, weighting
from ..parameters import DillonSpec, SelectionRules
from . import candidates, doubts
from .candidates import Committee, Estimate, Reason
from .snapshots import Basis


def select(
    spec: DillonSpec, basis: Basis, ended: Mapping[str, datetime.date], journal: Journal
) -> tuple[Verdict, ...]:
    """A verdict for each candidate, and for the ETP."""
    rules, committee = spec.selection, Committee(basis.decisions, journal)
    etp = basis.etp if basis.etp and basis.etp.weight else None
    rows = {row.id: row for row in basis.universe if etp is None or row.id != etp.id}
    caps, reasons = {}, {}
    for id, row in rows.items():
        if eligibility.has_left(ended.get(id), basis.selection_day):
            why = f"ended by an Extraordinary Event of {ended[id]}"
            reasons[id] = Reason(doubts.ENDED, why)
        elif reason := candidates.barred(row, committee, rules, journal):
            reasons[id] = reason
        else:
            caps[id] = candidates.market_cap(row, committee)
            if reason := candidates.unready(row, caps[id], committee, rules):
                reasons[id] = reason
    if len(reasons) == len(rows):
        cause = f"none of the {len(rows)} candidates of {journal.day} is eligible"
        remedy = "Check structure, domicile, and that market_cap is in whole currency units"
        raise InfeasibleWeightsError(cause, basis.universe[0].source, remedy)

    pool = eligibility.selection_pool({id: caps[id] for id in caps if id not in reasons}, rules)
    estimates = {id: candidates.estimate(rows[id], caps[id], committee) for id in pool}
    values = {id: estimate.capitalization for id, estimate in estimates.items()}
    members = weighting.index_components(values, caps, rules)
    etp_weight = etp.weight if etp else Decimal(0)
    weights = weighting.target_weights({id: values[id] for id in members}, etp_weight)

    reasons |= _places(members, estimates, rules, journal)
    doubts.of_estimates(rows, estimates, committee.overruled, journal)
    doubts.of_exclusions(rows, reasons, journal)
    unchallenged = {id: caps[id] for id in caps if id not in committee.overruled}
    doubts.of_units(rows, unchallenged, rules, journal)
    ranks = {id: rank for rank, id in enumerate(pool, start=1)}
    outside = Reason(Cite("2.1.pool"), f"not among the {rules.pool} largest by market cap")
    verdicts = []
    for id, row in rows.items():
        cap, (clause, why, _) = caps.get(id, row.market_cap), reasons.get(id, outside)
        figures = candidates.figures(row, cap, ranks.get(id), estimates.get(id))
        verdicts.append(clause.verdict(spec, id, weights.get(id) or None, why, row, figures))
    if etp:
        why = f"the ETP, at the Committee's target weight: {etp.reason}"
        verdicts.append(Cite("2.1.etp").verdict(spec, etp.id, etp.weight, why, etp))
    return tuple(verdicts)


def _places(
    members: Sequence[str], pool: Mapping[str, Estimate], rules: SelectionRules, journal: Journal
) -> Iterator[tuple[str, Reason]]:
    size, ranks = rules.components, {id: rank for rank, id in enumerate(members, start=1)}
    if len(members) < size:
        journal.warn("few-eligible", f"only {len(members)} of {size} places are filled")
    for id, (_, error, _) in pool.items():
        basis = "by Intrinsic Value Capitalization"
        basis += f", with market cap in its place ({error.replace('_', ' ')})" if error else ""
        if id in ranks:
            clause = Cite("2.7") if error else Cite("2.4.weights")
            yield id, Reason(clause, f"number {ranks[id]} {basis}")
        else:
            yield id, Reason(Cite("2.4.components"), f"not among the {size} largest {basis}")
