"""Taking the companies of one Base Index Selection Day through the guideline's steps."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.disruption_book import DisruptionBook
from indexspec.guidelines.defense.review.candidates import Screening
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.guidelines.defense.review.weights import Finalist, weighted_review
from indexspec.guidelines.defense_7_er import search, selection
from indexspec.guidelines.defense_7_er.corpus import Corpus
from indexspec.guidelines.defense_7_er.inputs import Relevance
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.universe import Universe
from indexspec.methods.snapshots import Window
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.results import Caution, Review, Verdict


def decision_window(day: datetime.date, window: Window, spec: Defense7Spec) -> Window:
    """A start's window is open to the past, but no determination outlasts the filings."""
    return max(window[0], search.corpus_period(day, spec.search)[0]), window[1]


class Selection:
    """The selection of one day. `window` holds the dates that its decisions may bear."""

    def __init__(
        self,
        market: Market[Defense7Spec],
        halts: DisruptionBook,
        occasion: Occasion,
        universe: Universe,
        journal: Journal,
    ) -> None:
        self._market, self._spec, self._day = market, market.spec, occasion.day
        self._halts, self._occasion, self._journal = halts, occasion, journal
        self._window = decision_window(occasion.day, occasion.window, market.spec)
        self._universe = universe
        self._outcomes: list[Finalist | Verdict] = [*universe.departed]
        self._warnings: list[Caution] = []

    def review(self) -> Review:
        """Give every listing, and every company that filed, its verdict."""
        screened = []
        for rank, id in enumerate(self._ranking(self._scores()), start=1):
            if verdict := self._universe.screen(id, rank):
                self._outcomes.append(verdict)
            else:
                screened.append(id)
        self._choose(screened)
        review = weighted_review(
            self._market, self._halts, self._occasion, self._outcomes, self._journal
        )
        return evolve(review, warnings=(*self._warnings, *review.warnings))

    def _scores(self) -> dict[str, Decimal]:
        """The score of each matching company, under the id of its one stock."""
        corpus = Corpus(self._market, self._spec, self._day, self._window[1])
        self._warnings += corpus.warnings
        filings: dict[str, list[selection.ScoredFiling]] = {
            name: [] for name in self._universe.classes
        }
        for id, scored in corpus.scores(self._universe.company):
            filings.setdefault(self._universe.company(id), []).append(scored)
        self._warn_of_absent_filings([name for name, own in filings.items() if not own])
        scores = {}
        for company, own in filings.items():
            if self._universe.has_left(company):
                continue
            listings, filing = (
                self._universe.classes.get(company, []),
                selection.company_filing(own),
            )
            stocks = [self._universe.stocks[row.id] for row in listings] or [
                Screening(self._market, self._halts, company, own[-1], self._journal)
            ]
            chosen = selection.company_stock(listings) if filing else None
            for stock in stocks:
                if own:
                    stock.figures["score"] = filing.score if filing else Decimal(0)
                if stock.id == chosen:
                    scores[stock.id] = stock.figures["score"]
                else:
                    self._outcomes.append(_unranked(stock, chosen))
        return scores

    def _warn_of_absent_filings(self, companies: Sequence[str]) -> None:
        groups = (
            (name, self._universe.classes[name][0].industry_group or "") for name in companies
        )
        theme = self._spec.theme
        if eligible := [name for name, x in groups if selection.passes_trbc_screen(x, theme)]:
            message = f"dropped for want of a filing in the Search Corpus: {', '.join(eligible)}"
            self._warnings.append(Caution(code="no-filing", message=message, date=self._day))

    def _ranking(self, scores: Mapping[str, Decimal]) -> tuple[str, ...]:
        # Market caps only break ties, and are indispensable only for a tie across the last rank.
        falling, last = sorted(scores.values(), reverse=True), self._spec.search.ranked
        cut = falling[last] if len(falling) > last else Decimal(0)
        equals = Counter(falling)
        market_caps = {
            id: selection.company_market_cap(self._universe.market_caps(id))
            for id, score in scores.items()
            if equals[score] > 1
            and (
                score == cut == falling[:last][-1]
                or (score > cut and self._universe.has_shares(id))
            )
        }
        return selection.relevance_ranking(scores, market_caps)

    def _choose(self, screened: Sequence[str]) -> None:
        theme, decisions = self._spec.theme, self._determinations()
        relevant = {id: decision.relevant for id, decision in decisions.items()}
        try:
            members = selection.theme_members(screened, relevant, theme)
        except DecisionRequiredError as error:
            remedy = "Add relevance decisions dated from {} to {}".format(*self._window)
            raise DecisionRequiredError(f"{self._day}: {error.cause}", remedy=remedy) from None
        for id, score in selection.thematic_scores(screened, theme).items():
            stock = self._universe.stocks[id]
            stock.figures["thematic_score"] = score
            if id in members:
                self._outcomes.append(Finalist(stock, stock.figures["class_market_cap"], score))
            elif relevant.get(id) is False:
                reason = f"determined not to be relevant: {decisions[id].reason}"
                self._outcomes.append(stock.verdict(Cite("selection.relevance"), reason))
            else:
                reason = f"{theme.components} relevant companies have a higher Thematic Score"
                self._outcomes.append(stock.verdict(Cite("selection.top-members"), reason))

    def _determinations(self) -> dict[str, Relevance]:
        """The latest decision on each company, under the id of each of its listings."""
        after, until = self._window[0] - datetime.timedelta(days=1), self._window[1]
        decisions: dict[str, Relevance] = {}
        for row in self._market.decided(Relevance, after, until):
            listings = self._universe.classes.get(self._universe.company(row.id), [])
            if listings and (earlier := decisions.get(listings[0].id)):
                _refuse_contradiction(earlier, row)
            decisions.update({listing.id: row for listing in listings})
            if not listings and not self._universe.has_left(self._universe.company(row.id)):
                self._journal.unused(row, "it is not in the universe")
        return decisions


def _refuse_contradiction(earlier: Relevance, row: Relevance) -> None:
    if earlier.date == row.date and earlier.relevant != row.relevant:
        cause = f"{earlier.id} and {row.id} are one company, determined both ways on {row.date}"
        raise InputError(cause, row.source, "Keep one relevance decision")


def _unranked(stock: Screening, chosen: str | None) -> Verdict:
    if "score" not in stock.figures:
        return stock.verdict(Cite("search.corpus"), "no annual filing in the Search Corpus")
    if not stock.figures["score"]:
        return stock.verdict(Cite("selection.one-filing"), "no keyword in its annual filings")
    reason = f"{chosen} is the primary listing" if chosen else "no US listing in the universe"
    return stock.verdict(Cite("selection.one-listing"), reason)
