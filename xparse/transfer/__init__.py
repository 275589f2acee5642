"""Bringing what source treebanks know to bear on the target language."""
