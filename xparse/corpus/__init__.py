"""Sentences, supervision, parallel corpora and their file formats."""
