"""The faults that `measure_reconcile.py` plants. Nothing here uses the code that it measures."""
