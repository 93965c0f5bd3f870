"""One review: the data that serves it, and the figures that go to the clauses."""
