"""A review and its target weights: as given where there are any, and otherwise as selected."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from indexspec.guidelines.common import Cite, Journal
from indexspec.methods.snapshots import given_figures
from indexspec.model.results import Review
from ..parameters import DillonSpec
from ..state import Targets
from . import verdicts
from .snapshots import Archive, Basis, Occasion


def reviewed(
    spec: DillonSpec, archive: Archive, occasion: Occasion, ended: Mapping[str, datetime.date]
) -> tuple[Review, Targets]:
    """`ended` dates the events that companies have not survived."""
    day, journal = occasion.day, Journal(spec, occasion.day)
    basis = archive.basis(occasion, journal)
    if basis.given:
        weights = given_figures(basis.given)
        _check_given(spec, basis, weights, journal)
        cited = Cite("2.4.weights").of(spec)
        review = Review(date=day, given=basis.given, given_clause=cited, warnings=journal.warnings)
    else:
        found = verdicts.select(spec, basis, ended, journal)
        journal.account_for(basis.new, "this review does not come to that")
        review = Review(date=day, calculated=found, warnings=journal.warnings)
        weights = review.weights
    etp = basis.etp.id if basis.etp else None
    return review, Targets(as_of=basis.as_of, weights=weights, etp=etp)


def _check_given(
    spec: DillonSpec, basis: Basis, weights: Mapping[str, Decimal], journal: Journal
) -> None:
    etp, stocks, size = basis.etp, len(weights), spec.selection.components
    if etp:
        given = next((row.weight for row in basis.given if row.id == etp.id), Decimal(0))
        stocks -= bool(given)
        if given != etp.weight:
            journal.unused(etp, f"its weight is given as {given}")
    if stocks > size:
        message = f"weights are given for {stocks} stocks, and the index holds {size}"
        journal.warn("weight-limits", message, row=basis.given[0])
    journal.account_for(basis.new, "weights are given for this review")
