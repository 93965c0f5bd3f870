"""Five published index guidelines as pure, typed clauses."""

import importlib
from typing import TYPE_CHECKING

from indexspec.engine.calculation import intraday, review, run, schedule, step
from indexspec.engine.strictness import StrictError
from indexspec.guidelines.base import Guideline, Step
from indexspec.methods.calendars import find_calendar
from indexspec.methods.rounding import rounded
from indexspec.model.actions import (
    CapitalReduction,
    CashAcquisition,
    CorporateAction,
    Delisting,
    Dividend,
    IdChange,
    Insolvency,
    Merger,
    Nationalization,
    ParValueConversion,
    Rights,
    ShareChange,
    SpecialDividend,
    Spinoff,
    Split,
    StockDistribution,
    StockDividend,
    TakeoverBid,
    TreasuryDividend,
)
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import Calendar, RebalancePeriod, ScheduledDay
from indexspec.model.clause import Call, clause, tracing
from indexspec.model.codec import from_json, to_json
from indexspec.model.data import MarketData
from indexspec.model.errors import (
    CalendarError,
    DecisionRequiredError,
    IndexSpecError,
    IndexSpecWarning,
    InfeasibleWeightsError,
    InputError,
    InputErrorGroup,
    InsufficientHistoryError,
    MissingExtraError,
    Source,
    SpecError,
    StateError,
)
from indexspec.model.fields import NonNegative, Positive, Proportion, checked
from indexspec.model.prices import PricePanel
from indexspec.model.records import (
    Decision,
    ExchangeRate,
    Filing,
    MarketDisruption,
    NotionalRate,
    Quote,
    Record,
    TargetWeight,
)
from indexspec.model.register import Clause, Reading, Register
from indexspec.model.results import (
    Caution,
    Component,
    Event,
    Holdings,
    Level,
    Result,
    Review,
    Reweighting,
    State,
    Verdict,
)
from indexspec.model.spec import Readings, Spec
from indexspec.model.version import VERSION as __version__  # noqa: N811

if TYPE_CHECKING:
    from indexspec.audit.checking import Problem, check
    from indexspec.audit.conform import (
        Case,
        Conformance,
        conform,
        judge_cases,
        load_cases,
        write_cases,
    )
    from indexspec.audit.conformance import ExternalEngine
    from indexspec.audit.departures import Departure
    from indexspec.audit.document import DocumentCheck, Passage, check_document, check_text
    from indexspec.audit.evaluation import evaluate_clause
    from indexspec.audit.explain import Explanation, explain
    from indexspec.audit.export import write_result, write_verification
    from indexspec.audit.fixtures import Fixture, load_fixtures
    from indexspec.audit.readings import ReadingEffect, measure_readings
    from indexspec.audit.reconcile import Reconciliation, reconcile
    from indexspec.audit.runner import FixtureResult
    from indexspec.audit.verification import ClauseResult, Verification, verify
    from indexspec.files.baskets import read_basket
    from indexspec.files.examples import write_example
    from indexspec.files.folder import ReadOptions, load_data
    from indexspec.files.frames import data_from_tables, to_frame
    from indexspec.files.single import (
        read_holdings,
        read_levels,
        read_prices,
        read_quotes,
        read_rates,
    )
    from indexspec.files.specs import index_names, load_register, load_spec
    from indexspec.files.states import load_state, save_state
else:
    # Readers and audit tools load on first use, so that embedding the calculation stays light.
    _LAZY = {
        "audit.conform": (
            "Case",
            "Conformance",
            "conform",
            "judge_cases",
            "load_cases",
            "write_cases",
        ),
        "audit.departures": ("Departure",),
        "files.baskets": ("read_basket",),
        "audit.evaluation": ("evaluate_clause",),
        "audit.document": (
            "check_document",
            "check_text",
            "DocumentCheck",
            "Passage",
        ),
        "audit.checking": ("Problem", "check"),
        "audit.conformance": ("ExternalEngine",),
        "audit.explain": ("Explanation", "explain"),
        "audit.export": ("write_result", "write_verification"),
        "audit.readings": ("ReadingEffect", "measure_readings"),
        "audit.reconcile": ("Reconciliation", "reconcile"),
        "audit.fixtures": ("Fixture", "load_fixtures"),
        "audit.runner": ("FixtureResult",),
        "audit.verification": ("ClauseResult", "Verification", "verify"),
        "files.examples": ("write_example",),
        "files.specs": ("index_names", "load_register", "load_spec"),
        "files.states": ("load_state", "save_state"),
        "files.folder": ("ReadOptions", "load_data"),
        "files.frames": ("data_from_tables", "to_frame"),
        "files.single": (
            "read_holdings",
            "read_levels",
            "read_prices",
            "read_quotes",
            "read_rates",
        ),
    }

    def __getattr__(name: str) -> object:
        for module, names in _LAZY.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Calendar",
    "CalendarError",
    "Call",
    "CapitalReduction",
    "Case",
    "CashAcquisition",
    "Caution",
    "Clause",
    "ClauseResult",
    "Component",
    "Conformance",
    "CorporateAction",
    "Decision",
    "DecisionRequiredError",
    "Delisting",
    "Departure",
    "Dividend",
    "DocumentCheck",
    "Event",
    "ExchangeRate",
    "Explanation",
    "ExternalEngine",
    "Filing",
    "Fixture",
    "FixtureResult",
    "Guideline",
    "Holdings",
    "IdChange",
    "IndexSpecError",
    "IndexSpecWarning",
    "InfeasibleWeightsError",
    "InputError",
    "InputErrorGroup",
    "Insolvency",
    "InsufficientHistoryError",
    "Level",
    "MarketData",
    "MarketDisruption",
    "Merger",
    "MissingExtraError",
    "Nationalization",
    "NonNegative",
    "NotionalRate",
    "ParValueConversion",
    "Passage",
    "Positive",
    "PricePanel",
    "Problem",
    "Proportion",
    "PublishedBasket",
    "Quote",
    "ReadOptions",
    "Reading",
    "ReadingEffect",
    "Readings",
    "RebalancePeriod",
    "Reconciliation",
    "Record",
    "Register",
    "Result",
    "Review",
    "Reweighting",
    "Rights",
    "ScheduledDay",
    "ShareChange",
    "Source",
    "Spec",
    "SpecError",
    "SpecialDividend",
    "Spinoff",
    "Split",
    "State",
    "StateError",
    "Step",
    "StockDistribution",
    "StockDividend",
    "StrictError",
    "TakeoverBid",
    "TargetWeight",
    "TreasuryDividend",
    "Verdict",
    "Verification",
    "__version__",
    "check",
    "check_document",
    "check_text",
    "checked",
    "clause",
    "conform",
    "data_from_tables",
    "evaluate_clause",
    "explain",
    "find_calendar",
    "from_json",
    "index_names",
    "intraday",
    "judge_cases",
    "load_cases",
    "load_data",
    "load_fixtures",
    "load_register",
    "load_spec",
    "load_state",
    "measure_readings",
    "read_basket",
    "read_holdings",
    "read_levels",
    "read_prices",
    "read_quotes",
    "read_rates",
    "reconcile",
    "review",
    "rounded",
    "run",
    "save_state",
    "schedule",
    "step",
    "to_frame",
    "to_json",
    "tracing",
    "verify",
    "write_cases",
    "write_example",
    "write_result",
    "write_verification",
]
