"""Encoders, the biaffine scorer, losses and the exported parser."""
