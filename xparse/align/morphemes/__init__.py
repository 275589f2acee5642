"""Aligning an agglutinative language on its head morphemes (Smith and Smith 2004)."""

from xparse.align.morphemes.heads import head_morphemes, on_whole_words

__all__ = ["head_morphemes", "on_whole_words"]
