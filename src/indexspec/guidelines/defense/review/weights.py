"""From the stocks that passed selection, or from given weights, to a review."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal
from indexspec.methods.snapshots import given_weights
from indexspec.model.errors import InputError
from indexspec.model.records import TargetWeight
from indexspec.model.results import Review, Verdict
from .. import weighting
from ..lookups import DefenseMarket
from ..parameters import DefenseSpec
from .candidates import Screening, addv
from .snapshots import Occasion


class Finalist(NamedTuple):
    """A stock that passed every screen, and the two figures that weight it."""

    stock: Screening
    market_cap: Decimal
    exposure: Decimal


def weighted_review(
    market: DefenseMarket,
    occasion: Occasion,
    outcomes: Sequence[Finalist | Verdict],
    journal: Journal,
) -> Review:
    """Weight the finalists; the other outcomes are the verdicts on those dropped."""
    day, spec = occasion.day, market.spec
    verdicts = {x.id: x for x in outcomes if isinstance(x, Verdict)}
    finalists = {x.stock.id: x for x in outcomes if isinstance(x, Finalist)}
    disrupted = market.disrupted(finalists, market.closes(finalists, day), day)
    members = occasion.incumbents() if disrupted else frozenset()
    for id in sorted(disrupted):
        stock = finalists[id].stock
        if not market.halts(day, id):
            stock.warn("stale-price", f"{id} has no close, so it is disrupted in this selection")
        if not weighting.stays_despite_disruption(True, id in members):
            reason = "disrupted on the selection day, and not held"
            verdicts[id] = stock.verdict(Cite("weighting.disrupted-selection-day"), reason)
            del finalists[id]
    verdicts |= {verdict.id: verdict for verdict in _weighted(spec, finalists)}
    if rest := weighting.etf_weight({id: verdicts[id].weight for id in finalists}):
        etf, reason = market.etfs(day)[-1], "takes the weight that the stocks' caps leave over"
        verdicts[etf] = Cite("weighting.etf").verdict(spec, etf, rest, reason)
    if not finalists:
        journal.warn("nothing-selected", "no stock passes, so the ETF takes all the weight")
    calculated = tuple(verdicts[id] for id in sorted(verdicts))
    return Review(date=day, calculated=calculated, warnings=journal.warnings)


def _weighted(spec: DefenseSpec, finalists: Mapping[str, Finalist]) -> Iterator[Verdict]:
    rules, sizes, maximum = spec.weighting, {}, {}
    for id, (stock, market_cap, exposure) in finalists.items():
        sizes[id] = weighting.theme_adjusted_market_cap(market_cap, exposure)
        maximum[id] = weighting.maximum_weight(stock.figures["addv"], rules)
    initial = weighting.initial_weights(sizes)
    floored = weighting.floored_weights(initial, rules)
    for id, weight in weighting.capped_weights(floored, maximum, rules, spec.readings).items():
        if weight == maximum[id]:
            limit = "the cap" if weight == rules.cap else "the cap that its ADDV sets"
            clause, reason = Cite("weighting.maximum-weight"), f"held at {limit}"
        elif floored[id] == rules.floor:
            clause, reason = Cite("weighting.floor"), "lifted to the floor"
        else:
            clause = Cite("weighting.initial-weight")
            reason = "weighted by theme-adjusted market cap"
        stock = finalists[id].stock
        stock.figures.update(
            theme_adjusted_market_cap=sizes[id],
            initial_weight=initial[id],
            maximum_weight=maximum[id],
        )
        yield stock.verdict(clause, f"passes every screen; {reason}", weight)


def given_review(
    market: DefenseMarket,
    rows: Sequence[TargetWeight],
    departed: Mapping[str, datetime.date],
    journal: Journal,
) -> Review:
    """Take given weights as the targets, warning of any that is not bought or breaks a limit."""
    for row in (row for row in rows if row.weight and row.id in departed):
        message = f"{row.id} has a weight, but left on {departed[row.id]} and is not bought"
        journal.warn("selected-but-gone", message, row.id, row)
    rules, scaled = market.spec.weighting, given_weights(rows)
    funds, addv_days = market.etfs(datetime.date.max), market.addv_days(journal.day)
    stocks = {row.id: row.weight for row in rows if row.weight and row.id not in funds}

    def maximum(id: str) -> Decimal:
        try:
            return weighting.maximum_weight(addv(market, id, addv_days), rules)
        except InputError:  # given weights need no volumes; the fixed cap still applies
            return rules.cap

    if breaches := weighting.limit_breaches(stocks, {id: maximum(id) for id in stocks}, rules):
        message = f"given weights are below the floor or above their cap: {', '.join(breaches)}"
        journal.warn("weight-limits", message, row=next(x for x in rows if x.id == breaches[0]))
    return Review(
        date=journal.day,
        given=tuple(evolve(row, weight=scaled.get(row.id, row.weight)) for row in rows),
        given_clause=Cite("weighting.given").of(market.spec),
        warnings=journal.warnings,
    )
