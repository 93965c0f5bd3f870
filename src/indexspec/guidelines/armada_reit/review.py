"""One review: members, given or selected, with their weights and cap factors."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from attrs import evolve, frozen

from indexspec.guidelines.armada_reit import (
    carrying,
    departures,
    level,
    selection,
    sizing,
    weighting,
)
from indexspec.guidelines.armada_reit.decisions import Removal, unused
from indexspec.guidelines.armada_reit.inputs import Candidate, Member
from indexspec.guidelines.armada_reit.market import ONE_DAY, Market, cite
from indexspec.guidelines.armada_reit.schedule import ReviewDays
from indexspec.guidelines.armada_reit.scoring import Scoring
from indexspec.guidelines.armada_reit.screening import Failure, Screening, company
from indexspec.guidelines.armada_reit.state import Position
from indexspec.model.actions import CorporateAction
from indexspec.model.errors import InfeasibleWeightsError
from indexspec.model.records import Decision
from indexspec.model.results import Caution, Review, Verdict


@frozen(kw_only=True)
class Departed:
    """A selected security that is gone by implementation, and its value at its last price."""

    row: CorporateAction | Removal
    position: Position
    value: Decimal


class Reconstitution:
    """Call `give` or `select`, then `weigh`, and then `positions` to implement the outcome."""

    def __init__(self, market: Market, days: ReviewDays, rows: Sequence[sizing.Row]) -> None:
        self._market, self._days = market, days
        self._rows = {row.id: row for row in rows}
        self._as_of = rows[0].date
        self._since = min(self._as_of, days.selection)
        self._reasons: dict[str, Failure] = {}
        self._figures: dict[str, dict[str, Decimal]] = {}
        self._chosen: list[str] = []
        self._cap_factors: Mapping[str, Decimal] = {}
        self.ranking: list[str] = []
        self.warnings: list[Caution] = []
        for id in self._rows:
            if departures.departure(market, id, self._since, days.weighting):
                self._reasons[id] = ("6.4.addition-deletion", "deleted before the weighting day")

    def give(self, rows: Sequence[Member], decided: list[Decision]) -> None:
        """Take the members as given."""
        self._chosen = [row.id for row in rows if row.id not in self._reasons]
        given = ("2.3.ladder", f"member given for {self._as_of}")
        self._reasons |= dict.fromkeys(self._chosen, given)
        self.warnings += map(unused, decided)

    def select(
        self, rows: Sequence[Candidate], members: frozenset[str], decided: list[Decision]
    ) -> None:
        """Screen, score and select. Without `members` this is the first selection."""
        market, day, rules = self._market, self._days.selection, self._market.spec.selection
        screening = Screening(market, day, members, decided)
        eligible = screening.eligible([row for row in rows if row.id not in self._reasons])
        self._reasons |= screening.failures
        self._figures = screening.figures
        if not eligible:
            id, (_, reason) = next(iter(self._reasons.items()))
            cause = f"no security is eligible on {day} ({id}, for one: {reason})"
            raise InfeasibleWeightsError(cause, rows[0].source, "Check the figures' units")
        scoring = Scoring(market, day, self._figures)
        self.ranking = scoring.ranking(eligible)
        companies = {company(row) for row in rows if row.id in members}
        current = frozenset(row.id for row in eligible if company(row) in companies)
        if members:
            self._chosen = selection.buffered_components(self.ranking, current, rules)
        else:
            self._chosen = selection.first_components(self.ranking, rules)
        for place, id in enumerate(self.ranking, 1):
            flags = f", ineligible on {' and '.join(scoring.flags[id])}" * bool(scoring.flags[id])
            reason = f"{'component' if id in current else 'newcomer'} ranked {place}{flags}"
            self._reasons[id] = ("2.2.buffer" if members else "2.2.first-selection", reason)
        self.warnings += scoring.warnings()
        flagged = [id for id in self._chosen if scoring.flags[id]]
        self._warn(
            "flagged-selected", "selected despite a flag, so check for missing data", flagged
        )
        self._warn_of_data(screening, rows, members)
        self.warnings += map(unused, screening.unused)

    def weigh(self) -> Review:
        """Cap the weights at the weighting day's closes, and give every verdict."""
        market, day, spec = self._market, self._days.weighting, self._market.spec
        held = self._carried(self._chosen, day)
        float_caps = {
            id: sizing.price(market, self._rows[id], day) * one.shares * one.free_float
            for id, one in held.items()
        }
        within_maximum = weighting.weights_within_maximum(float_caps, spec.weighting)
        caps = weighting.ladder_caps(float_caps, spec.weighting)
        weights = weighting.weights_within_ladder(within_maximum, caps)
        self._cap_factors = weighting.cap_factors(weights, float_caps, spec)
        for id, one in held.items():
            self._figures.setdefault(id, {}).update(
                shares=one.shares,
                free_float_factor=one.free_float,
                float_market_cap=float_caps[id],
                cap=caps[id],
                cap_factor=self._cap_factors[id],
            )
        self._warn(
            "weights-from-earlier-prices",
            f"weighted at earlier prices, for want of a close on {day}",
            [id for id in held if not sizing.is_priced_on(market, self._rows[id], day)],
        )
        mergers = carrying.takeovers(market, self._chosen, self._as_of, self._days.implementation)
        self._warn(
            "merger-shares-unknown",
            "the snapshot has no size for these, so their buyers' new shares are left out",
            [one.id for one in mergers if not carrying.is_sized(self._rows.get(one.id))],
        )
        verdicts = tuple(
            Verdict(
                id=id,
                selected=id in weights,
                weight=weights.get(id, Decimal(0)),
                clause=cite(self._reasons[id][0]),
                reason=self._reasons[id][1],
                figures=self._figures.get(id, {}),
                source=row.source,
            )
            for id, row in self._rows.items()
        )
        return Review(date=self._days.selection, calculated=verdicts, warnings=tuple(self.warnings))

    def positions(self) -> tuple[dict[str, Position], dict[str, Position], list[Departed]]:
        """The components, reserves and departed at implementation. Cap factors stay."""
        market, day, factors = self._market, self._days.implementation, self._cap_factors
        components: dict[str, Position] = {}
        reserves: dict[str, Position] = {}
        departed = []
        for id, line in self._carried(sorted({*self._chosen, *self.ranking}), day).items():
            gone = departures.departure(market, id, self._since, day)
            doubt = departures.undecided(market, id, self._since, day)
            if id not in factors:
                reserves |= {} if gone or doubt else {id: line}
            elif gone:
                departed.append(self._departed(gone, evolve(line, cap_factor=factors[id])))
            elif doubt:
                raise departures.no_rule(doubt, market.calendar.following(doubt.date))
            else:
                components[id] = evolve(line, cap_factor=factors[id])
        return components, reserves, sorted(departed, key=lambda one: one.row.date)

    def _departed(self, row: CorporateAction | Removal, line: Position) -> Departed:
        price = sizing.price(self._market, self._rows[row.id], row.date - ONE_DAY)
        price = self._market.per_share(price, row.id, row.date - ONE_DAY, self._days.implementation)
        return Departed(row=row, position=line, value=price * level.index_shares(line))

    def _carried(self, ids: Sequence[str], day: datetime.date) -> dict[str, Position]:
        return carrying.carried(self._market, self._rows, ids, self._days.selection, day)

    def _warn_of_data(
        self, screening: Screening, rows: Sequence[Candidate], members: frozenset[str]
    ) -> None:
        gaps, absent = screening.trading.gaps, members - self._rows.keys()
        foreign = {row.exchange for row in rows if self._reasons[row.id][0] == "1.1.3"}
        self._warn("missing-volume", "a close without volume counts as no trade", gaps)
        self._warn("other-exchanges", "taken for exchanges outside the US", foreign)
        self._warn("members-not-in-universe", "components without a row in the universe", absent)
        if len(self._chosen) < (target := self._market.spec.selection.components):
            self._warn(
                "few-eligible", f"fewer than {target} are eligible", [str(len(self._chosen))]
            )

    def _warn(self, code: str, text: str, names: Collection[str]) -> None:
        if names:
            message = f"{text}: {', '.join(sorted(names))}"
            self.warnings.append(Caution(code=code, message=message, date=self._days.selection))
