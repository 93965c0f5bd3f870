"""The steps of a day: which clause to call with what."""
