"""The base index that the two National Defense guidelines share, clause for clause."""
