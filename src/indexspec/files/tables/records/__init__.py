"""Stage 4: from rows to checked records."""
