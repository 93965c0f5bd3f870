"""From a snapshot to the eligible universe, with the figures behind each screen."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from indexspec.guidelines.common import Cite, Journal, grouped
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from .. import universe
from ..decisions import ForReview, PricingSource, ShareClass
from ..inputs import Candidate
from ..lookups import ArmadaMarket, named
from ..schedule import month_after
from . import sizes
from .snapshots import Snapshot
from .trading import Trading

_EXCHANGE = Cite("1.1.3")


class Finding(NamedTuple):
    """The last clause that a security met, the reason for its outcome there, and its figures."""

    clause: Cite
    reason: str | None
    figures: Mapping[str, Decimal] = FrozenMap()


def screen(
    market: ArmadaMarket,
    snapshot: Snapshot,
    gone: Collection[str],
    members: frozenset[str],
    decided: Sequence[ForReview],
    journal: Journal,
) -> dict[str, Finding]:
    """Sections 1.1 to 1.3. The findings without a reason make up the eligible universe."""
    rows = [row for row in snapshot.candidates if row.id not in gone]
    trading, current = Trading(market, snapshot), set(members)
    found = {row.id: _in_universe(market, row) for row in rows}
    for listings in _passed(rows, found, lambda row: (company(row), row.share_class or row.id)):
        source, finding = _pricing_source(trading, listings, decided, journal)
        if any(row.id in members for row in listings):
            current.add(source.id)
        found |= {row.id: finding for row in listings}
        found[source.id] = _investable(market, snapshot, trading, source, listings, current)
    for classes in _passed(rows, found, company):
        investable = {row.id: found[row.id] for row in classes}
        found |= _other_classes(market, investable, current, decided, journal)
    if trading.gaps:
        message = "a close without volume, or a month without a close, counts as no trade: "
        journal.warn("missing-volume", message + named(trading.gaps))
    if foreign := [x.exchange for x in rows if found[x.id].clause == _EXCHANGE]:
        journal.warn("other-exchanges", f"taken for exchanges outside the US: {named(foreign)}")
    return found


def company(row: Candidate) -> str:
    """The issuer, which is the security itself unless the row names one."""
    return row.company or row.id


def _in_universe(market: ArmadaMarket, row: Candidate) -> Finding:
    if reason := universe.reit_failure(row.reit_type):
        return Finding(Cite("1.1.1"), reason)
    if reason := universe.security_failure(row.security_type, row.open_market):
        return Finding(Cite("1.1.2"), reason)
    return Finding(_EXCHANGE, universe.exchange_failure(row.exchange, market.spec.universe))


def _pricing_source(
    trading: Trading, listings: Sequence[Candidate], decided: Sequence[ForReview], journal: Journal
) -> tuple[Candidate, Finding]:
    """The listing that prices a share class, and the finding for the others."""
    by_id = {row.id: row for row in listings}
    choice, id = _choice(PricingSource, by_id, decided, journal), listings[0].id
    if len(listings) > 1:
        adtv = {row.id: trading.own_adtv(row, "adtv", trading.quarters[0]) for row in listings}
        id = universe.pricing_source(adtv, choice)
    clause = Cite("1.3.2.exception") if choice else Cite("1.3.2.most-liquid")
    return by_id[id], Finding(clause, f"the pricing source is {id}")


def _investable(
    market: ArmadaMarket,
    snapshot: Snapshot,
    trading: Trading,
    row: Candidate,
    listings: Sequence[Candidate],
    members: set[str],
) -> Finding:
    spec, day, is_member = market.spec, snapshot.days.selection, row.id in members
    size = sizes.free_float(market, row), sizes.market_cap(market, snapshot, row)
    figures = {"free_float": size[0], "market_cap": size[1]}
    if row.listed and universe.is_fast_track(row.listed, *month_after(day), market.calendar, spec):
        traded = trading.since(listings, (row.listed, day))
        figures["adtv"], figures["monthly_shares"] = traded
        reason = universe.fast_track_failure(*size, *traded, spec.fast_track)
        if not (reason and is_member):
            return Finding(Cite("1.2.2.tests"), reason, figures)
    if is_member:
        if reason := universe.member_size_failure(*size, spec.members):
            return Finding(Cite("1.2.1.member-size"), reason, figures)
    elif reason := universe.listing_failure(row.listed, trading.quarters[-1][1]):
        return Finding(Cite("1.2.2.window"), reason, figures)
    elif reason := universe.newcomer_size_failure(*size, spec.newcomers):
        return Finding(Cite("1.2.1.newcomer-size"), reason, figures)
    adtv, monthly = trading.adtv(listings), trading.monthly_shares(listings)
    liquid, figures = (list(adtv.values()), list(monthly.values())), figures | adtv | monthly
    if is_member:
        reason = universe.member_liquidity_failure(*liquid, spec.members)
        return Finding(Cite("1.2.1.member-liquidity"), reason, figures)
    reason = universe.newcomer_liquidity_failure(*liquid, spec.newcomers)
    return Finding(Cite("1.2.1.newcomer-liquidity"), reason, figures)


def _other_classes(
    market: ArmadaMarket,
    classes: Mapping[str, Finding],
    members: set[str],
    decided: Sequence[ForReview],
    journal: Journal,
) -> dict[str, Finding]:
    """The findings for all of a company's investable share classes but the eligible one."""
    choice = _choice(ShareClass, classes, decided, journal)
    caps = {id: x.figures["market_cap"] * x.figures["free_float"] for id, x in classes.items()}
    current = max(sorted(members & caps.keys()), key=caps.__getitem__, default=None)
    chosen = universe.eligible_class(caps, current, choice, market.spec.universe)
    by_size = Cite("1.3.1.switch") if current else Cite("1.3.1.largest")
    clause, reason = Cite("1.3.1.exception") if choice else by_size, f"the share class is {chosen}"
    return {id: Finding(clause, reason, x.figures) for id, x in classes.items() if id != chosen}


def _choice(
    kind: type[ForReview], ids: Iterable[str], decided: Sequence[ForReview], journal: Journal
) -> str | None:
    """The one of `ids` that the latest decision of a kind names."""
    found = [row for row in decided if isinstance(row, kind) and row.id in ids]
    if not found:
        return None
    if len(found) > 1 and found[-2].date == found[-1].date:
        cause = f"two {kind.tag} decisions of {found[-1].date} contradict each other"
        raise InputError(cause, found[-1].source, "Keep one of them")
    journal.use(found[-1])
    return found[-1].id


def _passed(
    rows: Iterable[Candidate], found: Mapping[str, Finding], key: Callable[[Candidate], Hashable]
) -> Iterable[list[Candidate]]:
    """The rows that have passed so far, in groups."""
    return grouped((row for row in rows if found[row.id].reason is None), key).values()
