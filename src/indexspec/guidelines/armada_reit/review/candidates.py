"""From a snapshot to the eligible universe, with the figures behind each screen."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from indexspec.guidelines.common import Cite, grouped
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from .. import universe, weighting
from ..decisions import ForReview, PricingSource, ShareClass
from ..inputs import Candidate
from ..lookups import named
from ..parameters import ArmadaSpec
from ..schedule import month_after
from ..state import PastEvent
from . import sizes
from .snapshots import Snapshot
from .trading import Trading

_EXCHANGE = Cite("1.1.3")


class Finding(NamedTuple):
    """The last clause that a security met, the reason for its outcome there, and its figures."""

    clause: Cite
    reason: str | None
    figures: Mapping[str, Decimal] = FrozenMap()
    selected: bool = False


def screen(snapshot: Snapshot, members: frozenset[str]) -> dict[str, Finding]:
    """Sections 1.1 to 1.3. The findings without a reason make up the eligible universe."""
    gone = snapshot.gone_by(snapshot.days.weighting)
    rows = [row for row in snapshot.candidates if row.id not in gone]
    trading, current, journal = Trading(snapshot), set[str](), snapshot.journal
    found = {row.id: _in_universe(row, snapshot.market.spec) for row in rows}
    for listings in _passed(rows, found, lambda row: (company(row), row.share_class or row.id)):
        source, finding = _pricing_source(snapshot, trading, listings)
        if any(row.id in members for row in listings):
            current.add(source.id)
        found |= {row.id: finding for row in listings}
        found[source.id] = _investable(snapshot, trading, source, listings, source.id in current)
    for classes in _passed(rows, found, company):
        found |= _other_classes(snapshot, {row.id: found[row.id] for row in classes}, current)
    if trading.gaps:
        message = "a close without volume, or a month without a close, counts as no trade: "
        journal.warn("missing-volume", message + named(trading.gaps))
    if foreign := [x.exchange for x in rows if found[x.id].clause == _EXCHANGE]:
        journal.warn("other-exchanges", f"taken for exchanges outside the US: {named(foreign)}")
    return found | of_departures(gone)


def of_departures(gone: Mapping[str, PastEvent]) -> dict[str, Finding]:
    """The findings for the securities that are out before any screen."""
    clause = Cite("6.4.addition-deletion")
    return {id: Finding(clause, f"left by its {x.kind} on {x.date}") for id, x in gone.items()}


def company(row: Candidate) -> str:
    """The issuer, which is the security itself unless the row names one."""
    return row.company or row.id


def _in_universe(row: Candidate, spec: ArmadaSpec) -> Finding:
    if reason := universe.reit_failure(row.reit_type):
        return Finding(Cite("1.1.1"), reason)
    if reason := universe.security_failure(row.security_type, row.open_market):
        return Finding(Cite("1.1.2"), reason)
    return Finding(_EXCHANGE, universe.exchange_failure(row.exchange, spec.universe))


def _pricing_source(
    snapshot: Snapshot, trading: Trading, listings: Sequence[Candidate]
) -> tuple[Candidate, Finding]:
    """The listing that prices a share class, and the finding for the others."""
    by_id = {row.id: row for row in listings}
    choice, id = _choice(snapshot, PricingSource, by_id), listings[0].id
    if len(listings) > 1:
        adtv = {row.id: trading.own_adtv(row, "adtv", trading.quarters[0]) for row in listings}
        id = universe.pricing_source(adtv, choice)
    clause = Cite("1.3.2.exception") if choice else Cite("1.3.2.most-liquid")
    return by_id[id], Finding(clause, f"the pricing source is {id}")


def _investable(
    snapshot: Snapshot, trading: Trading, row: Candidate, listings: list[Candidate], is_member: bool
) -> Finding:
    spec, calendar, day = snapshot.market.spec, snapshot.market.calendar, snapshot.days.selection
    size = weighting.free_float_of(row, spec), sizes.market_cap(snapshot, row)
    figures = {"free_float": size[0], "market_cap": size[1]}
    if row.listed and universe.is_fast_track(row.listed, *month_after(day), calendar, spec):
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
    snapshot: Snapshot, classes: Mapping[str, Finding], members: set[str]
) -> dict[str, Finding]:
    """The findings for all of a company's investable share classes but the eligible one."""
    choice = _choice(snapshot, ShareClass, classes)
    caps = {id: x.figures["market_cap"] * x.figures["free_float"] for id, x in classes.items()}
    current = max(sorted(members & caps.keys()), key=caps.__getitem__, default=None)
    chosen = universe.eligible_class(caps, current, choice, snapshot.market.spec.universe)
    by_size = Cite("1.3.1.switch") if current else Cite("1.3.1.largest")
    clause, reason = Cite("1.3.1.exception") if choice else by_size, f"the share class is {chosen}"
    return {id: Finding(clause, reason, x.figures) for id, x in classes.items() if id != chosen}


def _choice(snapshot: Snapshot, kind: type[ForReview], ids: Iterable[str]) -> str | None:
    """The one of `ids` that the latest decision of a kind names."""
    found = [row for row in snapshot.decided if isinstance(row, kind) and row.id in ids]
    if not found:
        return None
    if len(found) > 1 and found[-2].date == found[-1].date:
        cause = f"two {kind.tag} decisions of {found[-1].date} contradict each other"
        raise InputError(cause, found[-1].source, "Keep one of them")
    snapshot.journal.use(found[-1])
    return found[-1].id


def _passed(
    rows: Iterable[Candidate], found: Mapping[str, Finding], key: Callable[[Candidate], Hashable]
) -> Iterable[list[Candidate]]:
    """The rows that have passed so far, in groups."""
    return grouped((row for row in rows if found[row.id].reason is None), key).values()
