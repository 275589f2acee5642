"""Aligning an agglutinative language on its head morphemes (Smith and Smith 2004)."""

from xparse.align.morphemes.heads import align_on_heads, head_morphemes

__all__ = ["align_on_heads", "head_morphemes"]
