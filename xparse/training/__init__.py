"""Fitting one parser to supervision."""
