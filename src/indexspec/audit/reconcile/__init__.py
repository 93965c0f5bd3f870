"""Compare calculated levels with someone else's, and find out why they differ."""

from indexspec.audit.reconcile.findings import Break, Difference, HoldingDifference, Remedy
from indexspec.audit.reconcile.reconciliation import Reconciliation, reconcile

__all__ = ["Break", "Difference", "HoldingDifference", "Reconciliation", "Remedy", "reconcile"]
