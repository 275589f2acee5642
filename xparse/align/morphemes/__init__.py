"""Aligning an agglutinative language on its head morphemes (Smith and Smith 2004)."""

from xparse.align.morphemes.heads import head_morphemes

__all__ = ["head_morphemes"]
