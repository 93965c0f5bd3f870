"""Reports: one self-contained page for a run, and the evidence of a verification."""
