"""A review in plain words: who enters, who leaves, and each figure beside its threshold."""
