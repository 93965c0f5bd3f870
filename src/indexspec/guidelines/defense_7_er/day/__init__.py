"""The steps of a day above the base index: which clause to call with what."""
