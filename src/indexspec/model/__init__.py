"""Immutable values, errors and the clause decorator. Imports nothing else of the library."""
