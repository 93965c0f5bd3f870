"""Stage 2: what one cell or heading says, however it is spelt."""
