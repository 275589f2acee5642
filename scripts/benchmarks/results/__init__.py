"""Keeping results, and publishing them."""
