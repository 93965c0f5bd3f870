"""Stage 1: from a file, text or frame to a table of untyped cells under their headings."""
