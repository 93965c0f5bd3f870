"""Faults written out, for clauses whose mutants only end in errors or change nothing."""

import inspect
from collections.abc import Iterator, Mapping
from itertools import chain

from cases.pool import candidates, from_fixtures, generated, wide
from cases.simplifying import isolated
from cases.trying import returning, shows
from indexspec.audit.conform import Case
from indexspec.audit.functions import clause_functions
from indexspec.methods.text import analysis

_FAULTS: Mapping[str, tuple[str, str]] = {
    "alt-funds-vt/1.4.calculation-day": ("is_calculation_day", "{} and day.day != 9"),
    "defense-7-er/level.currency": (
        "closing_fixing",
        "type({})(date=day, currency=currency, rate=1)",
    ),
    "defense-7-er/rate.reset-dates": (
        "reset_dates",
        "tuple(calendar.shift(x, x.month == 10) for x in {})",
    ),
    "defense-7-er/revision.corrected-rate": ("corrected_fixing", "fixing"),
    "defense-7-er/revision.manifest-rate-error": ("awaits_correction", "in_error"),
    "defense-7-er/search.analysis": ("lower_case", "word"),
    "defense-7-er/selection.addv-window": ("addv_window", "{}[-5:]"),
    "dillon-valuation/2.1.deemed-domicile": ("may_be_deemed_us", "False"),
    "motif-defense/disruption.trading": ("is_trading_disruption", "False"),
    "motif-defense/selection.as-of": ("snapshot_date", "max(dates, default=None)"),
    "motif-defense/weighting.floor": ("floored_weights", "dict(initial)"),
    "motif-defense/weighting.initial-weight": (
        "initial_weights",
        "dict.fromkeys({}, Decimal(1) / len({}))",
    ),
}
"""The function to change, and what it returns in place of `{}`."""


def planted_cases(index: str, known: set[str]) -> Iterator[tuple[str, Case]]:
    """The first candidate that shows the fault of each such clause, unless that is `known`."""
    for clause, (name, result) in _FAULTS.items():
        if clause.startswith(f"{index}/") and clause not in known:
            functions = {**vars(analysis), **clause_functions(index)}
            fault = returning(inspect.unwrap(functions[name]), result)
            pool = chain(from_fixtures(index, clause), wide(index, 0), generated(index, range(30)))
            if found := next((one for one in candidates(pool) if shows(one, fault)), None):
                yield clause, isolated(found, [fault]).case
