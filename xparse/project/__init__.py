"""Carrying trees across translations."""
