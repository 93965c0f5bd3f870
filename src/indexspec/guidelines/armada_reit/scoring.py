"""The selection list of one day, from figures given in the universe or else calculated."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from attrs import evolve
from dateutil.relativedelta import relativedelta

from indexspec.guidelines.armada_reit import dividends, fundamentals, selection
from indexspec.guidelines.armada_reit.inputs import Candidate, Fundamentals
from indexspec.guidelines.armada_reit.market import Market
from indexspec.model.actions import Dividend
from indexspec.model.results import Caution

_CATEGORIES = {"leverage": False, "payout": False, "growth": True}
"""Whether the highest ratio is best."""


class Scoring:
    """Section 2.2 for an eligible universe. It adds to each security's `figures`."""

    def __init__(
        self, market: Market, day: datetime.date, figures: Mapping[str, dict[str, Decimal]]
    ) -> None:
        self._market, self._day, self._figures = market, day, figures
        self._cutoff = fundamentals.fundamentals_day(day, market.spec.schedule)
        self._filings: dict[str, list[Fundamentals]] = {}
        for filing in market.data.rows(Fundamentals):
            self._filings.setdefault(filing.id, []).append(filing)
        self._counts_oldest_year = False
        self.flags: dict[str, list[str]] = {}

    def ranking(self, rows: Sequence[Candidate]) -> list[str]:
        """The ids, best first. `flags` then names the categories in which each is ineligible."""
        ratios = {row.id: self._ratios(row) for row in rows}
        scores = {
            f"{name}_score": selection.scores({id: own[name] for id, own in ratios.items()}, best)
            for name, best in _CATEGORIES.items()
        }
        initial = selection.initial_scores(list(scores.values()))
        self.flags = {id: [name for name in own if own[name] is None] for id, own in ratios.items()}
        ranking = selection.final_order(
            initial,
            {id: [ratio is not None for ratio in own.values()] for id, own in ratios.items()},
            {id: self._figures[id]["market_cap"] for id in ratios},
        )
        for place, id in enumerate(ranking, 1):
            self._figures[id].update({name: Decimal(one[id]) for name, one in scores.items()})
            self._figures[id].update(initial_score=Decimal(initial[id]), rank=Decimal(place))
        return ranking

    def warnings(self) -> Iterator[Caution]:
        """Signs that a whole table is absent or too short, which the guide would rank quietly."""
        for name in _CATEGORIES:
            if all(name in flags for flags in self.flags.values()):
                message = f"no security has the data for the {name} score"
                yield Caution(code="no-fundamentals", message=message, date=self._day)
        years = self._market.spec.selection.growth_years + 1
        needed = self._cutoff - relativedelta(years=years)
        paid = (one.date for one in self._market.data.actions if isinstance(one, Dividend))
        first = min(paid, default=datetime.date.max)
        if self._counts_oldest_year and first > needed + relativedelta(months=3):
            message = f"dividend growth needs dividends from {needed}, and none is that old"
            yield Caution(code="short-dividend-history", message=message, date=self._day)

    def _ratios(self, row: Candidate) -> dict[str, Decimal | None]:
        filed, dps = self._trailing(row), self._yearly_dps(row)
        net_debt = filed.net_debt if row.net_debt is None else row.net_debt
        ebitda = filed.ebitda if row.ebitda is None else row.ebitda
        ffo = filed.ffo_per_share if row.ffo_per_share is None else row.ffo_per_share
        ratios = {
            "leverage": selection.leverage(net_debt, ebitda),
            "payout": selection.payout_ratio(dps[0], ffo),
            "growth": selection.dps_growth(dps),
        }
        shown = {"net_debt": net_debt, "ebitda": ebitda, "ffo_per_share": ffo, "dps": dps[0]}
        self._figures[row.id].update({k: v for k, v in (shown | ratios).items() if v is not None})
        return ratios

    def _trailing(self, row: Candidate) -> fundamentals.Trailing:
        filings = []
        for filing in self._filings.get(row.id, self._filings.get(row.company or "", [])):
            ffo = filing.ffo_per_share
            ffo = ffo and self._market.per_share(ffo, row.id, filing.filed, row.date)
            filings.append(evolve(filing, ffo_per_share=ffo))
        return fundamentals.trailing_figures(filings, self._cutoff)

    def _yearly_dps(self, row: Candidate) -> list[Decimal]:
        """Per share as of the row's date, like the figures that it gives."""
        market = self._market
        paid: dict[datetime.date, Decimal] = {}
        for action in market.actions(row.id):
            if isinstance(action, Dividend) and action.date <= self._cutoff:
                amount = dividends.amount_on_ex_date(action.amount)
                amount = market.per_share(amount, row.id, action.date, row.date)
                day = action.paid or action.date
                paid[day] = paid.get(day, Decimal(0)) + amount
        counted = fundamentals.yearly_dividends(paid, self._cutoff, market.spec.selection)
        given = [getattr(row, f"dps_{n}y" if n else "dps", None) for n in range(len(counted))]
        self._counts_oldest_year |= given[-1] is None and bool(paid)
        return [own if one is None else one for one, own in zip(given, counted, strict=True)]
