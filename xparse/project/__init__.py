"""Carrying trees over word links."""
