"""The steps of a Calculation Day: which clause to call with what."""
