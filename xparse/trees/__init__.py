"""Algorithms on arc score matrices.

A matrix has the shape [words, 1 + words]: `scores[d, h]` is the score of giving the word with the
0-based index `d` the CoNLL-U head `h`, so column 0 is the root. Every tree has a single root.
"""
