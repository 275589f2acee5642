"""Interlinear glossed text, in the formats that linguists keep it in."""
