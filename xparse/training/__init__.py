"""Regimes, batching and the Lightning module."""
