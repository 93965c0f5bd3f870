"""How one day's level came about, from the trace of its real calculation."""

from indexspec.audit.explain.explanation import Explanation, explain
from indexspec.audit.explain.parts import (
    AppliedReading,
    Contribution,
    Derivation,
    Effect,
    InputRow,
    SecurityHistory,
    Working,
)
from indexspec.audit.reviews.turnover import Mover, Turnover

__all__ = [
    "AppliedReading",
    "Contribution",
    "Derivation",
    "Effect",
    "Explanation",
    "InputRow",
    "Mover",
    "SecurityHistory",
    "Turnover",
    "Working",
    "explain",
]
