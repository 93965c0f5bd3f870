"""How one day's level came about, from the trace of its real calculation."""

from indexspec.audit.explain.explanation import Explanation, explain
from indexspec.audit.explain.parts import (
    AppliedReading,
    Contribution,
    InputRow,
    SecurityHistory,
    Working,
)

__all__ = [
    "AppliedReading",
    "Contribution",
    "Explanation",
    "InputRow",
    "SecurityHistory",
    "Working",
    "explain",
]
