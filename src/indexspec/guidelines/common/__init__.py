"""What every guideline needs between its clauses: look-ups, carried values, and the record."""
