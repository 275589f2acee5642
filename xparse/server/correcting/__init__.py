"""Correcting a text's trees, one sentence after another, with a parser that learns."""
