"""Choosing the cases of `indexspec conform`, and measuring their strength."""
