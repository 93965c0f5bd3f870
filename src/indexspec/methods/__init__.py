"""Mathematics that no guideline owns."""
