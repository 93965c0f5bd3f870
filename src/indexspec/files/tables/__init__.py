"""Tables as people and vendors save them, read in four stages.

`containers` opens a file as a `Table`, `cells` parses what is written in it, `layouts` tells which
column of a time series holds what, and `records` builds checked rows. `assembly` joins the results.
"""
