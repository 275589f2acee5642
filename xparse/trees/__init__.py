"""Algorithms on arc score matrices."""
