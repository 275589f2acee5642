"""Parsing a sentence together with its translation."""
