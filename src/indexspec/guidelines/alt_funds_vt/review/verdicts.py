"""Why each fund is in the Basket on a day, or no longer."""

import datetime
from collections.abc import Iterator

from indexspec.guidelines.common import Cite
from indexspec.model.results import Verdict
from ..decisions import Substitution
from ..lookups import FundMarket


def verdicts(market: FundMarket, day: datetime.date) -> Iterator[Verdict]:
    """One for each fund of the day, and for each that was replaced before it."""
    weights = {fund.id: fund.weight for fund in market.funds(day)}
    substitutions = market.decided(Substitution, until=day)
    latest = {id: row for row in substitutions for id in (row.id, row.other)}
    for id in sorted({*weights, *latest}):
        clause, reason = Cite("2.2.components"), "a fund of the static basket"
        if row := latest.get(id):
            clause = Cite("4.6.substitution")
            reason = f"{row.other} replaced {row.id} on {row.date}"
        yield clause.verdict(market.spec, id, weights.get(id), reason, row)
