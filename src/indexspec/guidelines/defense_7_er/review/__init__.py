"""The steps of a selection: gathering figures for the clauses."""
