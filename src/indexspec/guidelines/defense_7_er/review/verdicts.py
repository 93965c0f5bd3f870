"""One selection in the guideline's order, giving every listing and every filer its verdict."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.defense.review.candidates import Screening
from indexspec.guidelines.defense.review.snapshots import Occasion, warn_of_absent_filers
from indexspec.guidelines.defense.review.weights import Finalist, weighted_review
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.results import Review, Verdict
from .. import selection
from ..inputs import Listing, Relevance
from ..lookups import Defense7Market
from ..parameters import SearchRules
from .candidates import Universe, screened_out
from .corpus import Scored, scored_filings
from .snapshots import determinations


def select(
    market: Defense7Market, occasion: Occasion, rows: Sequence[Listing], journal: Journal
) -> Review:
    """Score, rank, screen, keep the relevant, and weight."""
    day, history = occasion.day, market.spec.history
    if not selection.has_selection_rule(day, history):
        cause = f"the guideline has no rule to select on {day}, before {history.first_selection}"
        raise InputError(cause, remedy="Give that day's weights in weights.csv")
    universe = Universe(market, occasion, rows, journal)
    filings = scored_filings(market, universe, occasion.window[1], journal)
    verdicts = {
        id: stock.departure(occasion.departed) or _unranked(stock, universe, filings)
        for id, stock in universe.stocks.items()
    }
    absent = sorted(filings.keys() - {row.issuer for row in rows})
    strangers = [Screening(market, id, [*filings[id]][-1], journal) for id in absent]
    verdicts |= {stock.id: _unranked(stock, universe, filings) for stock in strangers}
    matching = {stock.id for stock in strangers if stock.figures["score"]}
    warn_of_absent_filers(matching - universe.departed_companies, journal)
    ranking = _ranking(universe, [id for id in verdicts if not verdicts[id]], market.spec.search)
    for rank, id in enumerate(ranking, start=1):
        verdicts[id] = screened_out(market, universe, id, rank, day)
    screened = [universe.stocks[id] for id in ranking if not verdicts[id]]
    relevance = determinations(market, occasion, universe, journal)
    outcomes = [*filter(None, verdicts.values()), *_chosen(market, occasion, screened, relevance)]
    return weighted_review(market, occasion, outcomes, journal)


def _unranked(stock: Screening, universe: Universe, scored: Mapping[str, Scored]) -> Verdict | None:
    """Give a stock its company's score, and a verdict unless it is the one stock to be ranked."""
    if not (filings := scored[universe.company(stock.id)]):
        return stock.verdict(Cite("search.corpus"), "no annual filing in the Search Corpus")
    filing = selection.company_filing(list(filings))
    stock.figures["score"] = filing.score if filing else Decimal(0)
    if filing is None:
        return stock.verdict(Cite("selection.one-filing"), "no keyword in its annual filings")
    stock.notes.append(filings[filing])
    if (primary := selection.company_stock(universe.classes_of(stock.id))) == stock.id:
        return None
    reason = f"{primary} is the primary listing" if primary else "it is not in the universe"
    return stock.verdict(Cite("selection.one-listing"), reason)


def _ranking(universe: Universe, ids: Sequence[str], rules: SearchRules) -> tuple[str, ...]:
    scores = {id: universe.stocks[id].figures["score"] for id in ids}
    with_shares = [id for id in ids if all(row.shares for row in universe.classes_of(id))]
    tied = selection.tied_by_score(scores, with_shares, rules)
    sizes = {id: selection.company_market_cap(universe.market_caps(id)) for id in tied}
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
