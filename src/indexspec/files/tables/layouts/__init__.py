"""Stage 3, for time series and vendors' files: which column holds what."""
