"""One selection in the guideline's order, giving every listing and every filer its verdict."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.defense.review.candidates import Screening
from indexspec.guidelines.defense.review.snapshots import Occasion, warn_of_absent_filers
from indexspec.guidelines.defense.review.weights import Finalist, weighted_review
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.results import Review, Verdict
from .. import selection
from ..inputs import Listing, Relevance
from ..lookups import Defense7Market
from .candidates import Stocks, market_caps, screened_out
from .corpus import Scored, scored_filings
from .snapshots import Universe, determinations


def select(
    market: Defense7Market, occasion: Occasion, rows: Sequence[Listing], journal: Journal
) -> Review:
    """Score, rank, screen, keep the relevant, and weight."""
    day, history = occasion.day, market.spec.history
    if not selection.has_selection_rule(day, history):
        cause = f"the guideline has no rule to select on {day}, before {history.first_selection}"
        raise InputError(cause, remedy="Give that day's weights in weights.csv")
    universe = Universe(rows, occasion.departed)
    stocks = {row.id: Screening(market, row.id, row, journal) for row in rows}
    departed = [x for stock in stocks.values() if (x := stock.departure(occasion.departed))]
    filings = scored_filings(market, universe, occasion.window[1], journal)
    _warn_of_missing_filings(market, universe, filings, journal)
    absent = sorted(filings.keys() - {row.issuer for row in rows})
    strangers = {id: Screening(market, id, [*filings[id]][-1], journal) for id in absent}
    scores, unranked = _one_stock_each(universe, stocks | strangers, filings)
    matching = {id for id, stock in strangers.items() if stock.figures["score"]}
    warn_of_absent_filers(matching - universe.departed_companies, journal)
    ranking = _ranking(market, universe, stocks, scores, day)
    dropped = screened_out(market, universe, stocks, ranking, day)
    screened = [stocks[id] for id in ranking if id not in dropped]
    relevance = determinations(market, occasion, universe, journal)
    chosen = _chosen(market, occasion, screened, relevance)
    outcomes = [*departed, *unranked, *dropped.values(), *chosen]
    return weighted_review(market, occasion, outcomes, journal)


def _warn_of_missing_filings(
    market: Defense7Market, universe: Universe, filings: Mapping[str, Scored], journal: Journal
) -> None:
    lacking = (rows[0] for company, rows in universe.classes.items() if not filings[company])
    passes = partial(selection.passes_trbc_screen, rules=market.spec.theme)
    if eligible := [row.issuer for row in lacking if passes(row.industry_group or "")]:
        message = f"dropped for want of a filing in the Search Corpus: {', '.join(eligible)}"
        journal.warn("no-filing", message)


def _one_stock_each(
    universe: Universe, stocks: Stocks, filings: Mapping[str, Scored]
) -> tuple[dict[str, Decimal], list[Verdict]]:
    """The score of each matching company under its one stock, and the verdicts on other stocks."""
    scores, verdicts = {}, []
    for id, stock in stocks.items():
        classes = universe.classes_of(id)
        if id in universe.listings and universe.listings[id] not in classes:
            continue  # it has left the market
        if verdict := _unscored(stock, filings[universe.company(id)]):
            verdicts.append(verdict)
        elif (primary := selection.company_stock(classes)) == id:
            scores[id] = stock.figures["score"]
        else:
            reason = f"{primary} is the primary listing" if primary else "it is not in the universe"
            verdicts.append(stock.verdict(Cite("selection.one-listing"), reason))
    return scores, verdicts


def _unscored(stock: Screening, filings: Scored) -> Verdict | None:
    """Give a stock the score of its company's filing, or else the verdict that it has none."""
    if not filings:
        return stock.verdict(Cite("search.corpus"), "no annual filing in the Search Corpus")
    filing = selection.company_filing(list(filings))
    stock.figures["score"] = filing.score if filing else Decimal(0)
    if filing is None:
        return stock.verdict(Cite("selection.one-filing"), "no keyword in its annual filings")
    stock.notes.append(filings[filing])
    return None


def _ranking(
    market: Defense7Market,
    universe: Universe,
    stocks: Stocks,
    scores: Mapping[str, Decimal],
    day: datetime.date,
) -> tuple[str, ...]:
    # Market caps only break ties, and are indispensable only for a tie across the last rank.
    falling, last = sorted(scores.values(), reverse=True), market.spec.search.ranked
    cut = falling[last] if len(falling) > last else Decimal(0)
    equals, sizes = Counter(falling), {}
    for id, score in scores.items():
        classes = universe.classes_of(id)
        is_needed = score == cut == falling[:last][-1]
        if equals[score] > 1 and (is_needed or (score > cut and all(x.shares for x in classes))):
            sizes[id] = selection.company_market_cap(market_caps(market, classes, stocks, day))
    return selection.relevance_ranking(scores, sizes)


def _chosen(
    market: Defense7Market,
    occasion: Occasion,
    screened: Sequence[Screening],
    decisions: Mapping[str, Relevance],
) -> Iterator[Finalist | Verdict]:
    spec, ids = market.spec, [stock.id for stock in screened]
    relevant = {id: decision.relevant for id, decision in decisions.items()}
    try:
        members = selection.theme_members(ids, relevant, spec.theme)
    except DecisionRequiredError as error:
        first, last = selection.determination_period(occasion.day, occasion.window, spec.search)
        remedy = f"Add relevance decisions dated from {first} to {last}"
        raise DecisionRequiredError(f"{occasion.day}: {error.cause}", remedy=remedy) from None
    scores = selection.thematic_scores(ids, spec.theme)
    for stock in screened:
        score = stock.figures["thematic_score"] = scores[stock.id]
        if stock.id in members:
            yield Finalist(stock, stock.figures["class_market_cap"], score)
        elif relevant.get(stock.id) is False:
            reason = f"determined not to be relevant: {decisions[stock.id].reason}"
            yield stock.verdict(Cite("selection.relevance"), reason)
        else:
            reason = f"{spec.theme.components} relevant companies have a higher Thematic Score"
            yield stock.verdict(Cite("selection.top-members"), reason)
