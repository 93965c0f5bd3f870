"""From a snapshot to the eligible universe, noting why each other candidate is out."""

import datetime
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal

from indexspec.guidelines.armada_reit import sizing, universe
from indexspec.guidelines.armada_reit.decisions import PricingSource, ShareClass
from indexspec.guidelines.armada_reit.inputs import Candidate
from indexspec.guidelines.armada_reit.market import Market
from indexspec.guidelines.armada_reit.schedule import month_after
from indexspec.guidelines.armada_reit.trading import Trading, quarterly
from indexspec.model.errors import InputError
from indexspec.model.records import Decision

Failure = tuple[str, str]
"""A clause, and the reason."""


def company(row: Candidate) -> str:
    """The issuer, which is the security itself unless the row names one."""
    return row.company or row.id


class Screening:
    """Sections 1.1 to 1.3 for one selection day. `unused` are the decisions not yet applied."""

    def __init__(
        self, market: Market, day: datetime.date, members: frozenset[str], decided: list[Decision]
    ) -> None:
        self._market, self._spec, self._day = market, market.spec, day
        self._members = set(members)
        self.trading = Trading(market, day)
        self.unused = list(decided)
        self.figures: dict[str, dict[str, Decimal]] = {}
        self.failures: dict[str, Failure] = {}

    def eligible(self, rows: Sequence[Candidate]) -> list[Candidate]:
        """One listing of one investable share class for each company, in order of id."""
        in_universe = [row for row in rows if self._passes(row, self._universe_failure(row))]
        investable = []
        for listings in _grouped(
            in_universe, lambda row: (company(row), row.share_class or row.id)
        ):
            source = self._pricing_source(listings)
            if self._passes(source, self._investability_failure(source, listings)):
                investable.append(source)
        chosen = map(self._share_class, _grouped(investable, company))
        return sorted(chosen, key=lambda row: row.id)

    def _passes(self, row: Candidate, failure: Failure | None) -> bool:
        if failure:
            self.failures[row.id] = failure
        return not failure

    def _universe_failure(self, row: Candidate) -> Failure | None:
        return (
            _cited("1.1.1", universe.reit_failure(row.reit_type))
            or _cited("1.1.2", universe.security_failure(row.security_type, row.open_market))
            or _cited("1.1.3", universe.exchange_failure(row.exchange, self._spec.universe))
        )

    def _pricing_source(self, listings: Sequence[Candidate]) -> Candidate:
        decided = self._decided(PricingSource, listings)
        if len(listings) == 1:
            return listings[0]
        adtv = {row.id: self.trading.own_adtv(row) for row in listings}
        chosen = universe.pricing_source(adtv, decided)
        if self._members & adtv.keys():
            self._members.add(chosen)
        clause = "1.3.2.exception" if decided else "1.3.2.most-liquid"
        return self._keep(listings, chosen, (clause, f"the pricing source is {chosen}"))

    def _share_class(self, classes: Sequence[Candidate]) -> Candidate:
        decided = self._decided(ShareClass, classes)
        if len(classes) == 1:
            return classes[0]
        sizes = {
            row.id: self.figures[row.id]["market_cap"] * self.figures[row.id]["free_float"]
            for row in classes
        }
        current = max(sorted(self._members & sizes.keys()), key=sizes.__getitem__, default=None)
        chosen = universe.eligible_class(sizes, current, decided, self._spec.universe)
        rule = "exception" if decided else "switch" if current else "largest"
        return self._keep(classes, chosen, (f"1.3.1.{rule}", f"the share class is {chosen}"))

    def _keep(self, rows: Sequence[Candidate], chosen: str, failure: Failure) -> Candidate:
        self.failures |= {row.id: failure for row in rows if row.id != chosen}
        return next(row for row in rows if row.id == chosen)

    def _decided(
        self, kind: type[ShareClass | PricingSource], rows: Sequence[Candidate]
    ) -> str | None:
        ids = {row.id for row in rows}
        found = [one for one in self.unused if isinstance(one, kind) and one.id in ids]
        if not found:
            return None
        if len(found) > 1 and found[-2].date == found[-1].date:
            cause = f"two {kind.tag} decisions of {found[-1].date} contradict each other"
            raise InputError(cause, found[-1].source, "Keep one of them")
        self.unused.remove(found[-1])
        return found[-1].id

    def _investability_failure(
        self, row: Candidate, listings: Sequence[Candidate]
    ) -> Failure | None:
        market, spec = self._market, self._spec
        size = sizing.free_float(market, row), sizing.market_cap(market, row, self._day)
        figures = self.figures[row.id] = {"free_float": size[0], "market_cap": size[1]}
        member = row.id in self._members
        if row.listed and universe.is_fast_track(
            row.listed, *month_after(self._day), market.calendar, spec
        ):
            traded = self.trading.since(listings, row.listed)
            figures["adtv"], figures["monthly_shares"] = traded
            reason = universe.fast_track_failure(*size, *traded, spec.fast_track)
            if not (reason and member):
                return _cited("1.2.2.tests", reason)
        if member:
            reason = universe.member_size_failure(*size, spec.members)
            return _cited("1.2.1.member-size", reason) or _cited(
                "1.2.1.member-liquidity",
                universe.member_liquidity_failure(*self._traded(listings, figures), spec.members),
            )
        if self.trading.is_too_recent(row):
            return "1.2.2.window", f"listed on {row.listed}: too recent, and not on the fast track"
        reason = universe.newcomer_size_failure(*size, spec.newcomers)
        return _cited("1.2.1.newcomer-size", reason) or _cited(
            "1.2.1.newcomer-liquidity",
            universe.newcomer_liquidity_failure(*self._traded(listings, figures), spec.newcomers),
        )

    def _traded(
        self, listings: Sequence[Candidate], figures: dict[str, Decimal]
    ) -> tuple[list[Decimal], list[Decimal]]:
        measured = self.trading.adtv(listings), self.trading.monthly_shares(listings)
        for name, values in zip(("adtv", "monthly_shares"), measured, strict=True):
            figures |= {quarterly(name, back): value for back, value in enumerate(values)}
        return measured


def _cited(clause: str, reason: str | None) -> Failure | None:
    return (clause, reason) if reason else None


def _grouped(
    rows: Iterable[Candidate], key: Callable[[Candidate], Hashable]
) -> Iterable[list[Candidate]]:
    groups: dict[Hashable, list[Candidate]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups.values()
