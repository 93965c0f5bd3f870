"""One day: which clause to call with what, and the record of each change."""
