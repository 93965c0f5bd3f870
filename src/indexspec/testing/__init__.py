"""For testing your own Python engine: golden fixtures, strategies and generated scenarios."""

from importlib.util import find_spec

from indexspec.model.errors import missing_extra

for _package in ("pytest", "hypothesis"):
    if find_spec(_package) is None:
        raise ModuleNotFoundError(
            f"indexspec.testing: {missing_extra(_package, 'testing')}", name=_package
        )

from indexspec.audit.generated import (  # noqa: E402
    INVARIANTS,
    Outcome,
    Scenario,
    Violation,
    check_scenario,
    generate_scenario,
    outcome_of,
    shrink_scenario,
    shrink_violation,
)
from indexspec.testing import strategies  # noqa: E402
from indexspec.testing.golden import assert_conforms, fixture_params  # noqa: E402
from indexspec.testing.levels import assert_levels, case_params  # noqa: E402

__all__ = [
    "INVARIANTS",
    "Outcome",
    "Scenario",
    "Violation",
    "assert_conforms",
    "assert_levels",
    "case_params",
    "check_scenario",
    "fixture_params",
    "generate_scenario",
    "outcome_of",
    "shrink_scenario",
    "shrink_violation",
    "strategies",
]
