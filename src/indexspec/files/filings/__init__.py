"""Keyword counts from annual filings, on disk or in memory."""

from indexspec.files.filings.corpus import count_filings, count_texts

__all__ = ["count_filings", "count_texts"]
