"""Mutation testing: what is changed, how, and what each change is tried on."""
