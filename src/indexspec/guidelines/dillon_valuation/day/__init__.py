"""One day: which clause to call with what, from before the open to after the close."""
