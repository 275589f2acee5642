"""Dictionaries: their readers, and what they say of a word's class."""
