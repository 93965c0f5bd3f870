"""Changes of id and amounts in another currency, settled before a guideline sees the data."""
