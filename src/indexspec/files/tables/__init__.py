"""Tables as people save them: from bytes to text, rows, typed cells, records and prices."""
