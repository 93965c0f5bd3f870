"""One review: the figures that the chapters ask for, and the verdicts."""
