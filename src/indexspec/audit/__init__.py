"""Verification, explanation, reconciliation and reports."""
