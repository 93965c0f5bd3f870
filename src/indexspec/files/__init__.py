"""Specs, data folders and results, in and out."""
