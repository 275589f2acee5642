"""A run: its settings, data, regimes and folder."""
