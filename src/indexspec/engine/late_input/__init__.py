"""Noticing rows that were added, changed, moved or deleted after a state had passed their day."""
