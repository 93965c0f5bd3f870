"""Generated scenarios: seeded data folders that crowd events together, and their invariants."""

from indexspec.audit.generated.invariants import INVARIANTS, Violation, check_scenario
from indexspec.audit.generated.outcome import Outcome, outcome_of
from indexspec.audit.generated.scenario import Scenario, generate_scenario
from indexspec.audit.generated.shrinking import shrink_scenario, shrink_violation

__all__ = [
    "INVARIANTS",
    "Outcome",
    "Scenario",
    "Violation",
    "check_scenario",
    "generate_scenario",
    "outcome_of",
    "shrink_scenario",
    "shrink_violation",
]
