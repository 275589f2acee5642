"""Lemmas from corrected trees, a dictionary and a translated text. No torch."""
