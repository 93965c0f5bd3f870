"""Evaluating one clause on values that a person types."""

from indexspec.audit.evaluation.calling import evaluate_clause

__all__ = ["evaluate_clause"]
