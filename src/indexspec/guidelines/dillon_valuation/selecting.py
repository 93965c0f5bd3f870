"""One Selection Day: every candidate goes through sections 2.1 to 2.4 and gets its verdict."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

from indexspec.guidelines.dillon_valuation import eligibility, weighting
from indexspec.guidelines.dillon_valuation.citing import PREFIX
from indexspec.guidelines.dillon_valuation.decisions import (
    Domicile,
    ErrorKind,
    Etp,
    Ipo,
    Liquidity,
    MarketCap,
    ReviewDecision,
    WrongEstimate,
)
from indexspec.guidelines.dillon_valuation.inputs import Candidate
from indexspec.guidelines.dillon_valuation.parameters import SelectionRules
from indexspec.model.errors import DecisionRequiredError, InfeasibleWeightsError
from indexspec.model.records import Record
from indexspec.model.results import Caution, Verdict

D = TypeVar("D", bound=ReviewDecision)


class Selection:
    """`decisions` are those in force, oldest first. `used` collects the ones consulted."""

    def __init__(
        self,
        day: datetime.date,
        rules: SelectionRules,
        decisions: Iterable[ReviewDecision],
        ended: Mapping[str, datetime.date],
    ) -> None:
        self._day, self._rules, self._ended = day, rules, ended
        self._left: list[Candidate] = []
        self._odd: list[Candidate] = []
        self._decisions = {(row.tag, row.id): row for row in decisions}
        self._figures: dict[str, dict[str, Decimal]] = {}
        self._unclear: dict[str, list[Candidate]] = {}
        self.used: set[ReviewDecision] = set()
        self.warnings: list[Caution] = []

    def verdicts(self, universe: Sequence[Candidate], etp: Etp | None) -> list[Verdict]:
        """A verdict for each candidate, and for the ETP."""
        rows = {row.id: row for row in universe if etp is None or row.id != etp.id}
        reasons = {id: reason for id, row in rows.items() if (reason := self._screen(row))}
        caps = {id: self._figures[id]["market_cap"] for id in rows if id not in reasons}
        if not caps:
            cause = f"none of the {len(rows)} candidates of {self._day} is eligible"
            remedy = "Check structure, domicile, and that market_cap is in whole currency units"
            raise InfeasibleWeightsError(cause, universe[0].source, remedy)
        pool = eligibility.selection_pool(caps, self._rules)
        outside = "2.1.pool", f"not among the {self._rules.pool} largest by market cap"
        reasons |= dict.fromkeys(caps.keys() - pool, outside)
        weights = self._weigh([rows[id] for id in pool], caps, etp, reasons)
        for problem, found in self._unclear.items():
            message = f"{len(found)} left out for {problem}, the first being {found[0].id}"
            self._warn("unclear-candidates", message, found[0])
        if self._left:
            message = f"{len(self._left)} had ended, first {self._left[0].id}"
            self._warn("ended-before-selection", message, self._left[0])
        if self._odd:
            message = f"shares and market cap disagree for {self._odd[0].id}"
            self._warn("inconsistent-figures", message, self._odd[0])
        verdicts = [
            self._verdict(id, row, weights.get(id), *reasons[id]) for id, row in rows.items()
        ]
        if etp is not None:
            why = f"the ETP, at the Committee's target weight: {etp.reason}"
            verdicts.append(self._verdict(etp.id, etp, etp.weight, "2.1.etp", why))
        return verdicts

    def _screen(self, row: Candidate) -> tuple[str, str] | None:
        """The first rule of section 2.1 that a candidate fails, and how."""
        rules = self._rules
        self._figures[row.id] = {} if row.market_cap is None else {"market_cap": row.market_cap}
        if eligibility.has_left(self._ended.get(row.id), self._day):
            self._left.append(row)
            return "2.1.still-listed", f"ended by an Extraordinary Event of {self._ended[row.id]}"
        status = eligibility.structure_status(row.structure, rules)
        if status == "unknown":
            self._unclear.setdefault(f"the unknown structure {row.structure!r}", []).append(row)
        if status != "eligible":
            return "2.1.structure", f"{status} structure: {row.structure or 'none given'}"
        if reason := self._foreign(row):
            return "2.1.domicile", reason
        liquidity = self._decision(Liquidity, row.id)
        if not eligibility.is_liquid(liquidity.eligible if liquidity else None) and liquidity:
            return "2.1.liquidity", f"excluded by the Committee: {liquidity.reason}"
        cap = self._market_cap(row)
        if (row.intrinsic_value or 0) > 0 or row.intrinsic_value is None:
            value, terminal, rate = row.intrinsic_value, row.terminal_value, row.discount_rate
            if value is None and row.dividends and terminal is not None and rate is not None:
                value = weighting.intrinsic_value_per_share(row.dividends, terminal, rate)
            decided = self._decisions.get((WrongEstimate.tag, row.id))
            if (
                value
                and not weighting.estimate_error(value, row.diluted_shares, row.earnings, None)
                and not decided
            ):
                low, high = sorted((cap, value * (row.diluted_shares or 0)))
                if high >= max(100 * low, rules.min_market_cap):
                    self._odd.append(row)
        if not eligibility.is_large_enough(cap, rules):
            return "2.1.market-cap", f"market cap below {rules.min_market_cap:,f}"
        ipo = self._decision(Ipo, row.id)
        has_data = not row.ipo or self._estimate(row)[1] != "insufficient_data"
        if not eligibility.is_seasoned(row.ipo, has_data, ipo.eligible if ipo else None):
            why = ipo.reason if ipo else "too little data for an estimate"
            return "2.1.ipo", f"a new listing that has to wait: {why}"
        return None

    def _foreign(self, row: Candidate) -> str | None:
        rules, decision = self._rules, self._decision(Domicile, row.id)
        if not eligibility.is_us_company(
            row.domicile, decision.eligible if decision else None, rules
        ):
            if decision:
                return f"foreign by decision of the Committee: {decision.reason}"
            if not row.domicile:
                self._unclear.setdefault("having no domicile", []).append(row)
            return f"domicile: {row.domicile or 'none given'}"
        if decision and not eligibility.is_us_company(row.domicile, None, rules):
            places = row.listing, row.headquarters, row.incorporation
            if not eligibility.may_be_deemed_us(*places, row.domicile_of_convenience, rules):
                message = f"{row.id} is deemed domestic, but its row shows no ground for that"
                self._warn("domicile-without-grounds", message, decision)
        return None

    def _market_cap(self, row: Candidate) -> Decimal:
        decision = self._decision(MarketCap, row.id)
        cap = eligibility.market_capitalization(
            row.market_cap, decision.amount if decision else None
        )
        if cap is None:
            raise DecisionRequiredError(
                f"{row.id} has no market cap for {self._day}, which the Index Calculator must "
                "then take from another source (4.2)",
                row.source,
                "Fill it in, or add a market_cap row to decisions.csv",
            )
        self._figures[row.id]["market_cap"] = cap
        return cap

    def _estimate(self, row: Candidate) -> tuple[Decimal | None, ErrorKind | None]:
        value, terminal, rate = row.intrinsic_value, row.terminal_value, row.discount_rate
        if value is None and row.dividends and terminal is not None and rate is not None:
            value = weighting.intrinsic_value_per_share(row.dividends, terminal, rate)
        decision = self._decision(WrongEstimate, row.id)
        decided = decision.kind if decision else None
        return value, weighting.estimate_error(value, row.diluted_shares, row.earnings, decided)

    def _weigh(
        self,
        pool: Sequence[Candidate],
        caps: Mapping[str, Decimal],
        etp: Etp | None,
        reasons: dict[str, tuple[str, str]],
    ) -> Mapping[str, Decimal]:
        values, errors, size = {}, {}, self._rules.components
        for rank, row in enumerate(pool, start=1):
            per_share, errors[row.id] = self._estimate(row)
            values[row.id] = weighting.intrinsic_value_capitalization(
                per_share, row.diluted_shares, caps[row.id], errors[row.id]
            )
            figures = self._figures[row.id]
            figures["market_cap_rank"] = Decimal(rank)
            behind = {"diluted_shares": row.diluted_shares, "earnings": row.earnings}
            if row.intrinsic_value is None and per_share is not None:
                behind |= {f"dividend_{n}": x for n, x in enumerate(row.dividends or (), start=1)}
                behind |= {"terminal_value": row.terminal_value, "discount_rate": row.discount_rate}
            behind["intrinsic_value"] = per_share
            figures |= {name: figure for name, figure in behind.items() if figure is not None}
            figures["intrinsic_value_cap"] = values[row.id]
        members = weighting.index_components(values, caps, self._rules)
        ranks = {id: rank for rank, id in enumerate(members, start=1)}
        for id, error in errors.items():
            basis = "by Intrinsic Value Capitalization"
            basis += f", with market cap in its place ({error.replace('_', ' ')})" if error else ""
            if id in ranks:
                reasons[id] = "2.7" if error else "2.4.weights", f"number {ranks[id]} {basis}"
            else:
                reasons[id] = "2.4.components", f"not among the {size} largest {basis}"
        if len(members) < size:
            self._warn("few-eligible", f"only {len(members)} of {size} places are filled")
        self._report_gaps([row for row in pool if errors[row.id] == "insufficient_data"], len(pool))
        etp_weight = etp.weight if etp else Decimal(0)
        return weighting.target_weights({id: values[id] for id in members}, etp_weight)

    def _report_gaps(self, unvalued: Sequence[Candidate], pool: int) -> None:
        if len(unvalued) == pool:
            self._warn("no-estimates", "no company has an estimate, so market caps set all weights")
        elif partial := [x for x in unvalued if (WrongEstimate.tag, x.id) not in self._decisions]:
            message = f"{len(partial)} lack data and count at market cap, first {partial[0].id}"
            self._warn("incomplete-estimates", message, partial[0])

    def _decision(self, kind: type[D], id: str) -> D | None:
        decision = self._decisions.get((kind.tag, id))
        if not isinstance(decision, kind):
            return None
        self.used.add(decision)
        return decision

    def _verdict(
        self, id: str, row: Record, weight: Decimal | None, clause: str, reason: str
    ) -> Verdict:
        return Verdict(
            id=id,
            selected=bool(weight),
            weight=weight or Decimal(0),
            clause=PREFIX + clause,
            reason=reason,
            figures=self._figures.get(id, {}),
            source=row.source,
        )

    def _warn(self, code: str, message: str, row: Record | None = None) -> None:
        source = row.source if row else None
        self.warnings.append(Caution(code=code, message=message, date=self._day, source=source))
