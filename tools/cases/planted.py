"""Faults written out, for clauses and readings that mutants do not show.

A name is a clause's, or adds a further case to a clause after a `_`.
"""

import functools
import inspect
import re
from collections.abc import Iterator
from itertools import chain

from attrs import evolve

from cases.edges import EDGES
from cases.pool import candidates, from_fixtures, generated, wide, written
from cases.simplifying import isolated
from cases.trying import Fault, answer_of, returning, shows
from cases.written import WRITTEN
from indexspec.audit.conform import Case
from indexspec.audit.functions import clause_functions
from indexspec.methods.text import analysis

# The function to change and what it returns. `{}` stands for the right result.
_DEFENSE_SCREENS = {
    f"selection.{name}-screen": f"passes_{name.replace('-', '_')}_screen: True"
    for name in ("addv", "market-cap", "price", "revenue", "history")
}
_IN_FUNCTIONS = {
    "alt-funds-vt": {
        "1.4.calculation-day": "is_calculation_day: {} and day.day != 9",
        "4.1.exposure_cap": (
            "exposure: rules.target / lagged_volatility if lagged_volatility else {}"
        ),
    },
    "armada-reit": {
        "1.1.1": "reit_failure: None",
        "1.1.2": "security_failure: None",
        "1.1.3": "exchange_failure: None",
        "1.2.1.newcomer-liquidity": "newcomer_liquidity_failure: None",
        "1.2.1.newcomer-size": "newcomer_size_failure: None",
        "1.2.1.member-size": "member_size_failure: None",
        "1.2.1.member-liquidity": "member_liquidity_failure: None",
        "1.2.2.window": "listing_failure: None",
        "1.3.1.largest": "eligible_class: current or min(float_caps, key=float_caps.get)",
        "1.3.1.switch": "eligible_class: decided or max(float_caps, key=float_caps.get)",
        "1.3.1.exception": "eligible_class: min(set(float_caps) - {decided} or {decided})",
        "1.3.2.most-liquid": "pricing_source: decided or min(sorted(adtv), key=adtv.get)",
        "2.3.maximum": "weights_within_maximum: dict.fromkeys({}, Decimal(1) / len({}))",
        "5.4.redistribution": "needs_replacement: True",
        "2.1.selection": "selection_day: calendar.shift({}, -1)",
        "2.2.leverage": "leverage: {} and 1 / {}",
        "2.2.initial-score": "initial_scores: dict(by_category[0])",
        "2.2.cutoff": "fundamentals_day: {} - relativedelta(months=6)",
        "6.2.free-float": "free_float_factor: free_float",
        "6.4.merger": "merged_position: survivor",
    },
    "defense-7-er": {
        **_DEFENSE_SCREENS,
        "selection.trbc": "passes_trbc_screen: True",
        "selection.top-ranks": "is_considered: True",
        "search.corpus": "is_annual_filing: True",
        "weighting.theme-adjusted-market-cap": "theme_adjusted_market_cap: market_cap",
        "actions.split_held": "shares_after_split: shares * new",
        "level.currency": "closing_fixing: type({})(date=day, currency=currency, rate=1)",
        "rate.reset-dates": "reset_dates: tuple(calendar.shift(x, x.month == 10) for x in {})",
        "revision.manifest-rate-error": "awaits_correction: False",
        "schedule.selection-day": "selection_day: calendar.shift({}, 1)",
        "search.analysis": "searchable_stem: word",
        "selection.addv-window": "addv_window: {}[-5:]",
        "selection.as-of": "snapshot_date: max(dates, default=None)",
    },
    "dillon-valuation": {
        "2.1.structure": "structure_status: 'eligible'",
        "2.5.first-adjustment": "extra_adjustment_day: calendar.shift({}, 2)",
    },
    "motif-defense": {
        **_DEFENSE_SCREENS,
        "selection.gics": "passes_gics_screen: True",
        "selection.exposure-screen": "passes_exposure_screen: True",
        "weighting.theme-adjusted-market-cap": "theme_adjusted_market_cap: market_cap",
        "disruption.trading": "is_trading_disruption: False",
        "selection.as-of": "snapshot_date: max(dates, default=None)",
        "schedule.business-day": "business_days: evolve({}, closed={}.closed | {}.early_closes)",
        "weighting.etf": "etf_weight: {} or Decimal('0.01')",
        "weighting.floor": "floored_weights: dict(initial)",
        "weighting.initial-weight": "initial_weights: dict.fromkeys({}, Decimal(1) / len({}))",
    },
}

# Where a clause is the taking of an input: a pattern in the tables, and what an engine reads there.
_OF_DEFENSE = {
    "disruption.sixth-day": (r"^.*,disrupted_price,.*\n", ""),
    "weighting.given": (r"^(2021-06-18,[AB]),0\.[28]$", r"\1,0.5"),
}
_IN_TABLES = {
    "alt-funds-vt": {"4.5": (r"^.*,(index_holiday|determined_nav),.*\n", "")},
    "armada-reit": {
        "5.2.ineligible-survivor": (",M,mortgage,", ",M,equity,"),
        "5.4.decision": (",replacement,C,2000,1$", ",no_replacement,,,"),
    },
    "defense-7-er": {
        **_OF_DEFENSE,
        "revision.corrected-rate": (r"^.*,rate_correction,.*\n", ""),
        "selection.relevance": (",relevance,OUT,false,", ",relevance,OUT,true,"),
    },
    "dillon-valuation": {"2.1.deemed-domicile": (r"^.*,domicile,.*,true\b.*\n", "")},
    "motif-defense": _OF_DEFENSE,
}

_READINGS = {
    "armada-reit": {"4.2.late-dividends_basis": {"level_basis": "published"}},
    "defense-7-er": {
        "disruption.trading_slight": {"disruption_at_close": "if_material"},
        "level.excess-return_basis": {"level_basis": "published"},
        "level.transition_reset": {"first_reset": "literal"},
        "search.raw-count_exhibit": {"filing_text": "main_document"},
    },
    "motif-defense": {"revision.missed-event_weekend": {"correction_days": "calendar"}},
}


def planted_faults(index: str) -> dict[str, Fault]:
    functions, faults = {**vars(analysis), **clause_functions(index)}, {}
    for name, text in _IN_FUNCTIONS.get(index, {}).items():
        function, _, result = text.partition(": ")
        faults[name] = returning(inspect.unwrap(functions[function]), result)
    for name, (pattern, misread) in _IN_TABLES.get(index, {}).items():
        faults[name] = functools.partial(_misread, re.compile(pattern, re.MULTILINE), misread)
    return faults


def _misread(pattern: re.Pattern[str], misread: str, case: Case) -> Case:
    tables = {name: pattern.sub(misread, text) for name, text in case.tables.items()}
    return case if tables == case.tables else evolve(case, tables=tables)


def planted_cases(index: str, known: set[str]) -> Iterator[tuple[str, Case]]:
    """For each name that is not `known`, the first candidate that shows its fault or reading.

    A folder that is made for an edge is always taken, and anew.
    """
    for name in EDGES.get(index, ()):
        yield name, _first(candidates(written(index, name)), name).case
    for name, fault in planted_faults(index).items():
        if name not in known and name not in EDGES.get(index, ()):
            own = from_fixtures(index, f"{index}/{name.partition('_')[0]}")
            own = sorted(own, key=lambda case: len(case.tables))
            pool = chain(written(index, name), own, wide(index, 0), generated(index, range(30)))
            found = _first((x for x in candidates(pool) if shows(x, fault)), name)
            yield name, (found if (index, name) in WRITTEN else isolated(found, [fault])).case
    for name, readings in _READINGS.get(index, {}).items():
        if name not in known:
            telling = (
                x
                for x in candidates(written(index, name))
                if answer_of(x._replace(case=x.case.under(readings))) not in ("same", "differs")
            )
            yield name, _first(telling, name).case


def _first(found: Iterator, name: str):
    if (first := next(found, None)) is None:
        raise SystemExit(f"no candidate shows what is planted for {name}")
    return first
