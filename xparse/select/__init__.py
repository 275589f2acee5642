"""Choosing source sentences that look like the target language."""
