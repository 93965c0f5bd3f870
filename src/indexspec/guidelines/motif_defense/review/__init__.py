"""The steps of a review: gathering figures for the clauses."""
