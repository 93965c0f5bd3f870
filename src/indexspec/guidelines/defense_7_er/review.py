"""Taking the companies of one Base Index Selection Day through the guideline's steps."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches

from indexspec.guidelines.defense.base_index import Incumbents
from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.screening import Screening
from indexspec.guidelines.defense.targets import Finalist, weighted_review
from indexspec.guidelines.defense_7_er import search, selection
from indexspec.guidelines.defense_7_er.corpus import Corpus
from indexspec.guidelines.defense_7_er.inputs import Listing, Relevance
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.methods.snapshots import Window
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.results import Caution, Review, Verdict


class Selection:
    """The selection of one day. `window` holds the dates that its decisions may bear."""

    def __init__(
        self,
        market: Market,
        spec: Defense7Spec,
        day: datetime.date,
        window: Window,
        listings: Sequence[Listing],
    ) -> None:
        self._market, self._spec, self._day = market, spec, day
        # A start's window is open to the past, but no determination outlasts the filings.
        self._window = max(window[0], search.corpus_period(day, spec.search)[0]), window[1]
        self._listings = {row.id: row for row in listings}
        self._classes: dict[str, list[Listing]] = {}
        for row in listings:
            self._classes.setdefault(row.issuer, []).append(row)
        self._stocks = {row.id: Screening(market, day, row.id, row.source) for row in listings}
        self._addv_days = selection.addv_period(day, market.calendar, spec)
        self._history_days = selection.history_period(day, market.calendar, spec.theme)
        self._outcomes: list[Finalist | Verdict] = []
        self._warnings: list[Caution] = []

    def review(self, incumbents: Incumbents) -> Review:
        """Give every listing, and every company that filed, its verdict."""
        screened = []
        for rank, id in enumerate(self._ranking(self._scores()), start=1):
            if verdict := self._screen(self._stocks[id], rank):
                self._outcomes.append(verdict)
            else:
                screened.append(id)
        self._choose(screened)
        self._warnings += [one for stock in self._stocks.values() for one in stock.warnings]
        return weighted_review(self._market, self._day, self._outcomes, incumbents, self._warnings)

    def _company(self, id: str) -> str:
        return self._listings[id].issuer if id in self._listings else id

    def _scores(self) -> dict[str, Decimal]:
        """The score of each matching company, under the id of its one stock."""
        corpus = Corpus(self._market, self._spec, self._day, self._window[1])
        self._warnings += corpus.warnings
        filings: dict[str, list[selection.ScoredFiling]] = {name: [] for name in self._classes}
        for id, scored in corpus.scores():
            filings.setdefault(self._company(id), []).append(scored)
        scores = {}
        for company, own in filings.items():
            listings, filing = self._classes.get(company, []), selection.company_filing(own)
            stocks = [self._stocks[row.id] for row in listings] or [
                Screening(self._market, self._day, company, own[-1].source)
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

    def _ranking(self, scores: Mapping[str, Decimal]) -> tuple[str, ...]:
        # Market caps only break ties, and are indispensable only for a tie across the last rank.
        falling, last = sorted(scores.values(), reverse=True), self._spec.search.ranked
        cut = falling[last] if len(falling) > last else Decimal(0)
        equals = Counter(falling)
        market_caps = {
            id: selection.company_market_cap(self._market_caps(id))
            for id, score in scores.items()
            if equals[score] > 1
            and (score == cut == falling[:last][-1] or (score > cut and self._has_shares(id)))
        }
        return selection.relevance_ranking(scores, market_caps)

    def _has_shares(self, id: str) -> bool:
        return all(row.shares for row in self._classes[self._company(id)])

    def _market_caps(self, id: str) -> dict[str, Decimal]:
        return {
            row.id: self._market.market_cap(
                row.id, self._stocks[row.id].required(row.shares, "shares"), row.date, self._day
            )
            for row in self._classes[self._company(id)]
        }

    def _screen(self, stock: Screening, rank: int) -> Verdict | None:
        row, stock.figures["relevance_rank"] = self._listings[stock.id], Decimal(rank)
        if not selection.is_considered(rank, self._spec.search):
            reason = f"ranked {rank}, outside the first {self._spec.search.ranked}"
            return stock.dropped("selection.top-ranks", reason)
        return (
            self._trbc(stock, row.industry_group or "")
            or stock.addv(self._addv_days)
            or self._size(stock)
            or stock.price()
            or stock.revenue(stock.required(row.total_revenue, "total_revenue"))
            or self._trading(stock)
        )

    def _trbc(self, stock: Screening, group: str) -> Verdict | None:
        theme = self._spec.theme
        if selection.passes_trbc_screen(group, theme):
            return None
        dropped = stock.dropped("selection.trbc", f"the industry group '{group}' is not listed")
        if not group or group.isdigit():
            stock.warn("no-industry", f"{stock.id} is dropped as its industry group is not named")
        for near in get_close_matches(group.title(), theme.industry_groups, n=1, cutoff=0.75):
            stock.warn("near-industry", f"{stock.id} is dropped as '{group}' is not '{near}'")
        return dropped

    def _size(self, stock: Screening) -> Verdict | None:
        classes = self._market_caps(stock.id)
        for id in (id for id, market_cap in classes.items() if not market_cap):
            stock.warn("no-prices", f"{id} has no usable close, so it adds no market cap")
        stock.figures["class_market_cap"] = classes[stock.id]
        return stock.market_cap(selection.company_market_cap(classes))

    def _trading(self, stock: Screening) -> Verdict | None:
        prices, period = self._market.data.require_prices(), self._history_days
        volumes = {day: prices.volume(stock.id, day) for day in period}
        days = selection.days_traded([volume for volume in volumes.values() if volume is not None])
        passes = selection.passes_trading_screen(days, self._spec.screens)
        for day in () if passes else period:
            if volumes[day] is None and prices.close(stock.id, day):
                cause = f"the days that {stock.id} traded depend on its volume of {day}"
                raise InputError(cause, prices.source(stock.id, day), "Give it, as 0 if none")
        return stock.history(days, passes, period[0])

    def _choose(self, screened: Sequence[str]) -> None:
        theme, decisions = self._spec.theme, self._determinations()
        relevant = {id: decision.relevant for id, decision in decisions.items()}
        try:
            members = selection.theme_members(screened, relevant, theme)
        except DecisionRequiredError as error:
            remedy = "Add relevance decisions dated from {} to {}".format(*self._window)
            raise DecisionRequiredError(f"{self._day}: {error.cause}", remedy=remedy) from None
        for id, score in selection.thematic_scores(screened, theme).items():
            stock = self._stocks[id]
            stock.figures["thematic_score"] = score
            if id in members:
                self._outcomes.append(stock.finalist(stock.figures["class_market_cap"], score))
            elif relevant.get(id) is False:
                reason = f"determined not to be relevant: {decisions[id].reason}"
                self._outcomes.append(stock.dropped("selection.relevance", reason))
            else:
                reason = f"{theme.members} relevant companies have a higher Thematic Score"
                self._outcomes.append(stock.dropped("selection.top-members", reason))

    def _determinations(self) -> dict[str, Relevance]:
        """The latest decision on each company, under the id of each of its listings."""
        after, until = self._window[0] - datetime.timedelta(days=1), self._window[1]
        decisions = {}
        for row in self._market.decisions(Relevance, after, until):
            listings = self._classes.get(self._company(row.id), [])
            decisions.update({listing.id: row for listing in listings})
            if not listings:
                stranger = Screening(self._market, self._day, row.id, row.source)
                stranger.warn("decision-unused", f"{row.id} is not in the universe")
                self._warnings += stranger.warnings
        return decisions


def _unranked(stock: Screening, chosen: str | None) -> Verdict:
    if "score" not in stock.figures:
        return stock.dropped("search.corpus", "no annual filing in the Search Corpus")
    if not stock.figures["score"]:
        return stock.dropped("selection.one-filing", "no keyword in its annual filings")
    reason = f"{chosen} is the primary listing" if chosen else "no US listing in the universe"
    return stock.dropped("selection.one-listing", reason)
