"""Projection for glossed examples, and the corrections learned for it."""
