"""From the stocks that passed selection, or from given weights, to a review."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal

from attrs import evolve, frozen

from indexspec.guidelines.defense import weighting
from indexspec.guidelines.defense.market import Market
from indexspec.methods.snapshots import given_weights
from indexspec.model.errors import InputError, Source
from indexspec.model.records import TargetWeight
from indexspec.model.results import Caution, Review, Verdict


@frozen(kw_only=True)
class Finalist:
    """A stock that passed every screen, with the figures found on the way."""

    id: str
    market_cap: Decimal
    exposure: Decimal
    addv: Decimal
    figures: Mapping[str, Decimal]
    source: Source | None


def weighted_review(
    market: Market,
    day: datetime.date,
    outcomes: Sequence[Finalist | Verdict],
    incumbents: Callable[[], frozenset[str]],
    warnings: Iterable[Caution],
) -> Review:
    """Weight the finalists; the other outcomes are the verdicts on those dropped."""
    verdicts = [outcome for outcome in outcomes if isinstance(outcome, Verdict)]
    finalists = {x.id: x for x in outcomes if isinstance(x, Finalist)}
    disrupted = market.disrupted(finalists, day)
    members = incumbents() if disrupted else frozenset()
    for id in sorted(disrupted):
        if not weighting.stays_despite_disruption(True, id in members):
            stock = finalists.pop(id)
            clause = market.cite("weighting.disrupted-selection-day")
            verdicts.append(_verdict(stock, clause, "disrupted on the selection day, and not held"))
    verdicts += _weighted(market, finalists)
    rest = weighting.etf_weight({verdict.id: verdict.weight for verdict in verdicts})
    if rest:
        etf, reason = market.etf(day), "takes the weight that the stocks' caps leave over"
        clause = market.cite("weighting.etf")
        verdicts = [verdict for verdict in verdicts if verdict.id != etf]
        verdicts.append(Verdict(id=etf, selected=True, weight=rest, clause=clause, reason=reason))
    if not finalists:
        message = "no stock passes the selection, so the ETF takes all the weight"
        warnings = (*warnings, Caution(code="nothing-selected", message=message, date=day))
    ordered = tuple(sorted(verdicts, key=lambda verdict: verdict.id))
    return Review(date=day, calculated=ordered, warnings=tuple(warnings))


def _verdict(stock: Finalist, clause: str, reason: str) -> Verdict:
    return Verdict(
        id=stock.id,
        selected=False,
        clause=clause,
        reason=reason,
        figures=stock.figures,
        source=stock.source,
    )


def _weighted(market: Market, finalists: Mapping[str, Finalist]) -> Iterable[Verdict]:
    rules = market.spec.weighting
    sizes = {
        id: weighting.theme_adjusted_market_cap(stock.market_cap, stock.exposure)
        for id, stock in finalists.items()
    }
    maximum = {id: weighting.maximum_weight(stock.addv, rules) for id, stock in finalists.items()}
    initial = weighting.initial_weights(sizes)
    floored = weighting.floored_weights(initial, rules)
    targets = weighting.capped_weights(floored, maximum, rules, market.spec.readings)
    for id, weight in targets.items():
        if weight == maximum[id]:
            limit = "the cap" if weight == rules.cap else "the cap that its ADDV sets"
            clause, reason = "weighting.maximum-weight", f"held at {limit}"
        elif floored[id] == rules.floor:
            clause, reason = "weighting.floor", "lifted to the floor"
        else:
            clause, reason = "weighting.initial-weight", "weighted by theme-adjusted market cap"
        figures = {
            **finalists[id].figures,
            "theme_adjusted_market_cap": sizes[id],
            "initial_weight": initial[id],
            "maximum_weight": maximum[id],
        }
        verdict = _verdict(finalists[id], market.cite(clause), f"passes every screen; {reason}")
        yield evolve(verdict, selected=True, weight=weight, figures=figures)


def given_review(
    market: Market, day: datetime.date, rows: Sequence[TargetWeight], addv: Callable[[str], Decimal]
) -> Review:
    """Take given weights as the targets, warning where they break the guideline's limits."""
    rules, scaled = market.spec.weighting, given_weights(rows)
    stocks = {row.id: row.weight for row in rows if row.weight and row.id not in market.etfs}

    def maximum(id: str) -> Decimal:
        try:
            return weighting.maximum_weight(addv(id), rules)
        except InputError:  # given weights need no volumes; the fixed cap still applies
            return rules.cap

    warnings = []
    if breaches := weighting.limit_breaches(stocks, {id: maximum(id) for id in stocks}, rules):
        message = f"given weights are below the floor or above their cap: {', '.join(breaches)}"
        first = next(row for row in rows if row.id == breaches[0])
        warnings.append(
            Caution(code="weight-limits", message=message, date=day, source=first.source)
        )
    return Review(
        date=day,
        given=tuple(evolve(row, weight=scaled.get(row.id, row.weight)) for row in rows),
        given_clause=market.cite("weighting.given"),
        warnings=tuple(warnings),
    )
