"""Faults written out, for clauses whose mutants only end in errors or change nothing."""

import inspect
from collections.abc import Collection, Iterator
from itertools import chain

from cases.pool import candidates, from_fixtures, generated, wide
from cases.simplifying import isolated
from cases.trying import returning, shows
from indexspec.audit.conform import Case
from indexspec.audit.functions import clause_functions
from indexspec.methods.text import analysis

# For each clause, the function to change and what it returns. `{}` stands for the right result.
# A name with `_` adds a further case to a clause.
_FAULTS = {
    "alt-funds-vt": {"1.4.calculation-day": "is_calculation_day: {} and day.day != 9"},
    "armada-reit": {
        "1.1.1": "reit_failure: None",
        "1.1.2": "security_failure: None",
        "1.1.3": "exchange_failure: None",
        "1.2.1.newcomer-liquidity": "newcomer_liquidity_failure: None",
        "1.3.1.largest": "eligible_class: current or min(float_caps, key=float_caps.get)",
        "1.3.1.switch": "eligible_class: max(float_caps, key=float_caps.get)",
        "1.3.1.exception": "eligible_class: min(set(float_caps) - {decided} or {decided})",
        "2.1.selection": "selection_day: calendar.shift({}, -1)",
        "2.2.leverage": "leverage: {} and 1 / {}",
        "2.2.initial-score": "initial_scores: dict(by_category[0])",
        "2.2.cutoff": "fundamentals_day: {} - relativedelta(months=6)",
        "6.2.free-float": "free_float_factor: free_float",
        "6.4.merger": "merged_position: survivor",
    },
    "defense-7-er": {
        "actions.split_held": "shares_after_split: shares * new",
        "level.currency": "closing_fixing: type({})(date=day, currency=currency, rate=1)",
        "rate.reset-dates": "reset_dates: tuple(calendar.shift(x, x.month == 10) for x in {})",
        "search.analysis": "searchable_stem: word",
        "selection.addv-window": "addv_window: {}[-5:]",
    },
    "motif-defense": {
        "disruption.trading": "is_trading_disruption: False",
        "selection.as-of": "snapshot_date: max(dates, default=None)",
        "weighting.floor": "floored_weights: dict(initial)",
        "weighting.initial-weight": "initial_weights: dict.fromkeys({}, Decimal(1) / len({}))",
    },
}

# Here even a planted fault ends in an error of the library's, where another engine would go on.
_FIXTURES = {
    "armada-reit": {
        "5.2.ineligible-survivor": "maintenance/survivor-on-no-list",
        "5.4.decision": "maintenance/decided-replacement",
    },
    "defense-7-er": {
        "revision.corrected-rate": "resets/rate-corrected",
        "revision.manifest-rate-error": "resets/rate-awaits-its-correction",
    },
    "motif-defense": {"weighting.given": "weighting/given-weights-above-the-cap"},
}


def planted_cases(index: str, known: Collection[str]) -> Iterator[tuple[str, Case]]:
    """A case for each such clause that is not `known`: the first candidate that shows its fault."""
    for id, name in _FIXTURES.get(index, {}).items():
        if id not in known:
            yield id, next(x for x in from_fixtures(index, f"{index}/{id}") if x.name == name)
    functions = {**vars(analysis), **clause_functions(index)}
    for id, text in _FAULTS.get(index, {}).items():
        if id not in known:
            name, _, result = text.partition(": ")
            fault = returning(inspect.unwrap(functions[name]), result)
            own = from_fixtures(index, f"{index}/{id.partition('_')[0]}")
            pool = chain(own, wide(index, 0), generated(index, range(30)))
            if found := next((one for one in candidates(pool) if shows(one, fault)), None):
                yield id, isolated(found, [fault]).case
